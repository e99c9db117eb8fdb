/* The search for a subproblem's best point: scan, solve locally from each promising seed, recheck.
 * The coarse search ignores the phase constraints. If its optimum passes the recheck it is
 * the answer; otherwise a thorough search follows on finer lattices, with them. */
#ifndef MX_NLP_SOLVERS_MULTISTART_MULTISTART_H
#define MX_NLP_SOLVERS_MULTISTART_MULTISTART_H

#include "nlp/solvers/multistart/local.h"

typedef struct {
    mx_local local;
    mx_survey survey;
    mx_trail trail;                                                                /* of the coarse search */
    mx_lattice lattices[MX_MAX_SWEEPS][MX_MAX_SIZE + 1], centres[MX_MAX_SIZE + 1]; /* made on first use */
} mx_multistart;

/* The search must be zeroed first. */
void mx_multistart_create(mx_multistart *search, const mx_problem_nlp *hooks, mx_subproblem *subproblem);
void mx_multistart_free(mx_multistart *search);

/* Fills the record for a prepared subproblem. */
void mx_multistart_run(mx_multistart *search, mx_method method, mx_record *record);

/* The same, but from one point only, and confirmed by Ipopt. */
void mx_multistart_from(mx_multistart *search, const double *start, mx_record *record);

#endif
