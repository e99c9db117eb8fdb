/* The search for a subproblem's best point: scan, solve locally from each promising seed, recheck.
 * A first search on a coarse lattice ignores the phase constraints. If its optimum passes the recheck it is
 * the answer; otherwise a thorough search follows on finer lattices, with them. */
#ifndef MX_NLP_SOLVERS_SEARCH_H
#define MX_NLP_SOLVERS_SEARCH_H

#include "nlp/solvers/local.h"

typedef struct {
    mx_local local;
    mx_survey survey;
    mx_lattice lattices[MX_MAX_SWEEPS][MX_MAX_SIZE + 1],
        centres[MX_MAX_SIZE + 1]; /* made when first needed */
} mx_search;

/* The search must be zeroed first. */
void mx_search_create(mx_search *search, const mx_problem_nlp *problem, mx_subproblem *subproblem);
void mx_search_free(mx_search *search);

/* Fills the record for a prepared subproblem. */
void mx_search_run(mx_search *search, mx_method method, mx_record *record);

/* The same, but from one point only, and confirmed by Ipopt. */
void mx_search_from(mx_search *search, const double *start, mx_record *record);

#endif
