/* The nonlinear programs of outer approximation: the model with its binaries fixed, or continuous. */
#ifndef MX_NLP_GDP_SOLVE_SUBPROBLEM_H
#define MX_NLP_GDP_SOLVE_SUBPROBLEM_H

#include "nlp/gdp/solve/functions.h"
#include "nlp/solvers/ipopt/ipopt.h"

typedef struct {
    double *point;       /* the start, with the binaries' values; then the solution */
    double *multipliers; /* of cost + multipliers . rows */
    double cost;
} mx_gdp_solution;

/* With an infinite cost. */
mx_gdp_solution mx_gdp_solution_create(const mx_gdp_functions *functions);
void mx_gdp_solution_free(mx_gdp_solution *solution);

/* `fixed` marks, by column, the binaries that keep their values, and the others are continuous; NULL fixes
 * all. A converged point satisfies the whole model to MX_RECHECK_TOLERANCE. It gives up at the deadline,
 * which is on the clock of core/base/clock.h. */
mx_ipopt_outcome mx_gdp_subproblem_solve(mx_gdp_functions *functions, const mx_study *study,
                                         const bool *fixed, double deadline, mx_gdp_solution *solution);

#endif
