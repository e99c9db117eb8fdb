/* Draws that the solver once got wrong. They run with every test. Each list ends in 0. */
#ifndef MX_TESTS_NLP_BRUTE_FORCE_REGRESSION_SEEDS_H
#define MX_TESTS_NLP_BRUTE_FORCE_REGRESSION_SEEDS_H

static const int SOLUBILITY_REGRESSION_SEEDS[] = {0};
static const int EXTRACTION_REGRESSION_SEEDS[] = {0};

#endif
