/* Ipopt on the problems' small dense NLPs. */
#ifndef MX_NLP_SOLVERS_IPOPT_DENSE_H
#define MX_NLP_SOLVERS_IPOPT_DENSE_H

#include "nlp/solvers/ipopt.h"
#include "nlp/solvers/nlp.h"

/* Starts from solution->x, and from its multipliers if given a pool for warm starts. Applies the study's
 * options and adds to *iterations. */
mx_nlp_outcome mx_ipopt_solve_dense(const mx_nlp *nlp, const mx_study *study, mx_ipopt_pool *warm,
                                    mx_nlp_solution *solution, int *iterations);

#endif
