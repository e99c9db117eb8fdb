/* Local optima of the model with continuous binaries, from which the search starts. */
#ifndef MX_NLP_GDP_SOLVE_RELAXATION_H
#define MX_NLP_GDP_SOLVE_RELAXATION_H

#include "nlp/gdp/solve/subproblem.h"

typedef struct {
    int count;
    mx_gdp_solution *optima; /* distinct, and best first */
} mx_gdp_relaxations;

/* Makes attempts in proportion to the search's starts. */
mx_gdp_relaxations mx_gdp_relaxations_find(const mx_gdp_model *model, mx_gdp_functions *functions, int starts,
                                           double deadline);
void mx_gdp_relaxations_free(mx_gdp_relaxations *relaxations);

#endif
