/* The native solver for tiny dense NLPs: reduced-space, active-set Newton with exact Hessians. It allocates
 * nothing. */
#ifndef MX_NLP_SOLVERS_NATIVE_H
#define MX_NLP_SOLVERS_NATIVE_H

#include "nlp/problems/nlp.h"

/* Starts from solution->x. On convergence that is the point last evaluated, and its rows hold to 1e-11. */
mx_nlp_outcome mx_native_solve(const mx_nlp *nlp, mx_nlp_solution *solution);

#endif
