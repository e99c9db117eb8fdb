/* A tiny strictly convex quadratic program, by the dual active-set method of Goldfarb and Idnani (1983):
 * minimise gradient . d + d . H d / 2 subject to lower <= normals d <= upper. */
#ifndef MX_NLP_SOLVERS_NATIVE_QP_H
#define MX_NLP_SOLVERS_NATIVE_QP_H

#include "core/base/dense.h"
#include "nlp/solvers/nlp.h"

enum { MX_QP_MAX_UNKNOWNS = 2 * MX_MAX_SIZE, MX_QP_MAX_ROWS = MX_NLP_MAX_VARIABLES + MX_NLP_MAX_ROWS + 1 };

/* As MX_WITH_COUNT, for the unknowns that three or four solvents leave in each problem. */
#define MX_WITH_UNKNOWNS(...) MX_WITH_COUNTS(2, __VA_ARGS__)

typedef struct {
    int unknown_count, row_count;
    mx_matrix factor; /* of H, from mx_cholesky_factor */
    mx_vector gradient;
    double normals[MX_QP_MAX_ROWS][MX_QP_MAX_UNKNOWNS], lower[MX_QP_MAX_ROWS], upper[MX_QP_MAX_ROWS];
    int hint_count,
        hints[MX_QP_MAX_ROWS]; /* rows likely to be at their lower limits, which are tried first */
} mx_qp;

typedef struct {
    mx_vector d;
    int active_count;
    int active[MX_QP_MAX_UNKNOWNS];
    double multipliers[MX_QP_MAX_UNKNOWNS]; /* positive at a lower limit, negative at an upper one */
} mx_qp_solution;

/* False if the rows contradict each other. */
bool mx_qp_solve(mx_qp *qp, mx_qp_solution *solution);

#endif
