/* Random studies with one subset each, as text that `mixenum run` reads. */
#ifndef MX_TESTS_NLP_BRUTE_FORCE_DRAW_H
#define MX_TESTS_NLP_BRUTE_FORCE_DRAW_H

#include <stdio.h>

#include "core/study.h"
#include "nlp/problems/extraction/description.h"
#include "nlp/problems/solubility/description.h"
#include "tests/support/random.h"

/* Takes the names of solvents from `candidates`. Its bounds may conflict, and parameters may be missing.
 * Any change to what is drawn gives the seeds in regression_seeds.h another meaning. */
void mx_brute_draw(mx_random *random, const mx_problem *problem, const mx_study *candidates, FILE *yaml);

/* Gives some such studies, once loaded, the objective by mass or limits on means, and notes them in `text`.
 */
void mx_brute_draw_by_mass(mx_random *random, mx_study *study, FILE *text);

#endif
