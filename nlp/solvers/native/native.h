/* The native solver for tiny dense NLPs: reduced-space, active-set Newton with exact Hessians. It allocates
 * nothing. */
#ifndef MX_NLP_SOLVERS_NATIVE_NATIVE_H
#define MX_NLP_SOLVERS_NATIVE_NATIVE_H

#include "nlp/solvers/native/trail.h"
#include "nlp/thermo/kernels.h"

/* What earlier solves have shown. Either may be NULL. */
typedef struct {
    const mx_nlp_solution *best;
    mx_trail *trail; /* of solves of the same NLP, none of which beat the best; this solve is added */
} mx_native_memory;

/* Whether it can take so many degrees of freedom. */
bool mx_native_has_room(const mx_nlp *nlp);

/* Starts from solution->x. On convergence the rows hold to 1e-11, with one exception. A solve that joins the
 * trail, or is plainly heading for the best point or a worse optimum, converges at once. Its objective is
 * then no better than the best one's, and its point an estimate or a point on the way. */
mx_nlp_outcome mx_native_solve(const mx_kernels *kernels, const mx_nlp *nlp, mx_native_memory memory,
                               mx_nlp_solution *solution);

#endif
