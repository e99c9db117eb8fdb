/* Draws that the solver once got wrong. They run with every test. Each list ends in 0. */
#ifndef MX_TESTS_NLP_BRUTE_FORCE_REGRESSION_SEEDS_H
#define MX_TESTS_NLP_BRUTE_FORCE_REGRESSION_SEEDS_H

enum { FIRST_SEED_BY_MASS = 200000 }; /* those below it were drawn without limits or the objective by mass */

enum { IPOPT_TRACE_SEED = 21457 }; /* one of those that Ipopt alone got wrong */

static const int SOLUBILITY_REGRESSION_SEEDS[] = {
    173,    679,    2822,   3376,   4431,   7015,   11212,  11326,  20786,  21457,  24728,  100337,
    100617, 220454, 232771, 234231, 304932, 310795, 311813, 321762, 702602, 920515, 940157, 0};
static const int EXTRACTION_REGRESSION_SEEDS[] = {
    40, 85, 125, 140, 226, 318, 410, 423, 626, 1319, 2224, 30971, 334865, 343520, 344470, 702337, 913537, 0};

#endif
