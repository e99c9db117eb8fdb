/* The search for a subproblem's best point: scan, solve locally from each promising seed, recheck.
 * A first search on a coarse lattice ignores the phase constraints. If its optimum passes the recheck it is
 * the answer; otherwise a thorough search follows on a fine lattice, with them. */
#ifndef MX_NLP_SOLVERS_SEARCH_H
#define MX_NLP_SOLVERS_SEARCH_H

#include "nlp/solvers/ipopt.h"
#include "nlp/solvers/survey.h"

typedef struct {
    const mx_problem *problem;
    mx_subproblem *subproblem;
    mx_lattice lattices[MX_MAX_SWEEPS][MX_MAX_SIZE + 1],
        centres[MX_MAX_SIZE + 1]; /* made when first needed */
    mx_survey survey;
    mx_ipopt_pool *ipopt;

    /* The best rechecked point, and what is needed to pose its NLP again. */
    mx_record *record;
    mx_nlp_solution best;
    bool best_thorough;
    int best_cut_count;
    mx_cut best_cuts[MX_MAX_CUTS];

    double unsettled; /* the best objective of a feasible seed from which no solver converged */
    int iterations;
} mx_search;

/* The search must be zeroed first. */
void mx_search_create(mx_search *search, const mx_problem *problem, mx_subproblem *subproblem);
void mx_search_free(mx_search *search);

/* Fills the record for a prepared subproblem. Ipopt is called only where the native solver gets stuck. */
void mx_search_run(mx_search *search, mx_record *record);

/* The same, but by local solves from one point only. */
void mx_search_from(mx_search *search, const double *start, mx_record *record);

/* Solves again by Ipopt from the best point and its multipliers, and takes its answer if that passes the
 * recheck. */
void mx_search_confirm(mx_search *search);

#endif
