/* The relaxation of a long list, by column generation. Every candidate adds columns to the dense rows of the
 * means, and factoring those is nearly all of Ipopt's time, so only a few candidates are free at once. */
#ifndef MX_NLP_GDP_SOLVE_WORKING_SET_H
#define MX_NLP_GDP_SOLVE_WORKING_SET_H

#include "nlp/gdp/solve/subproblem.h"

/* How many first working sets the list divides into; 0 if it is short enough to relax whole. */
int mx_gdp_working_set_count(const mx_gdp_model *model);

/* From one of those sets, with the size fixed at the largest. False if Ipopt finds no optimum over that set.
 */
bool mx_gdp_working_set_relax(const mx_gdp_model *model, mx_gdp_functions *functions, int first_set,
                              double deadline, mx_gdp_solution *solution);

#endif
