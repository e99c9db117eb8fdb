/* Turns linear rows with one free variable into bounds, until none is left. With the binaries fixed, this
 * removes the unused candidates and the inactive disjuncts, which would leave Ipopt no interior. */
#ifndef MX_NLP_GDP_SOLVE_PRESOLVE_H
#define MX_NLP_GDP_SOLVE_PRESOLVE_H

#include "nlp/gdp/solve/functions.h"

/* Narrows the bounds, which become equal for a fixed variable, and marks the rows that are still needed.
 * False if the bounds cross. */
bool mx_gdp_presolve(const mx_gdp_functions *functions, double *lower, double *upper, bool *needed);

#endif
