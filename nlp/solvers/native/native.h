/* The native solver for tiny dense NLPs: reduced-space, active-set Newton with exact Hessians. It allocates
 * nothing. */
#ifndef MX_NLP_SOLVERS_NATIVE_NATIVE_H
#define MX_NLP_SOLVERS_NATIVE_NATIVE_H

#include "nlp/solvers/nlp.h"

/* Whether it can take so many degrees of freedom. */
bool mx_native_has_room(const mx_nlp *nlp);

/* Starts from solution->x. On convergence the rows hold to 1e-11, with one exception. Given a known point (or
 * NULL), a solve that is plainly heading for it, or for a worse optimum, converges at once. It then has an
 * estimate of its end, whose objective is no better than the known one's. */
mx_nlp_outcome mx_native_solve(const mx_nlp *nlp, const mx_nlp_solution *known, mx_nlp_solution *solution);

#endif
