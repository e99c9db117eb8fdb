/* Ipopt on the problems' small dense NLPs. */
#ifndef MX_NLP_SOLVERS_IPOPT_IPOPT_DENSE_H
#define MX_NLP_SOLVERS_IPOPT_IPOPT_DENSE_H

#include "nlp/solvers/ipopt/ipopt.h"
#include "nlp/solvers/nlp.h"

#define MX_IPOPT_TOLERANCE 1e-9

/* A series of solves under one study's options. */
typedef struct {
    const mx_study *study;
    mx_ipopt_pool *pool; /* may be NULL */
    bool persists;       /* a near solve that uses up its iterations goes on afresh, a few times */
    int iterations;      /* of them all */
    bool aborted;        /* any of them: see mx_ipopt_point */
} mx_ipopt_series;

/* Starts from solution->x, and if warm from its multipliers too. After any other start, the bounds that
 * do not bind have multipliers of exactly 0. A near start is solved in the NLP's scales, which follow the
 * point. */
mx_nlp_outcome mx_ipopt_solve_dense(const mx_nlp *nlp, mx_ipopt_start start, mx_ipopt_series *series,
                                    mx_nlp_solution *solution);

#endif
