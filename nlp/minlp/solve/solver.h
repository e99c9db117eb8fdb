/* Solves a model for one assignment of its discrete variables, without its cutoff:
 *
 *     mx_minlp_solver_take(solver, assignment);
 *     mx_minlp_solver_decide(solver, &row);
 *     for (int start = 0; start < starts && !mx_minlp_row_is_settled(&row); start++)
 *         mx_minlp_solver_start_cold(solver, start, &row);
 *
 * What each call does depends on its arguments and the assignment alone. */
#ifndef MX_NLP_MINLP_SOLVE_SOLVER_H
#define MX_NLP_MINLP_SOLVE_SOLVER_H

#include <stdint.h>

#include "nlp/minlp/solve/local.h"

/* As stored in files. */
typedef enum {
    MX_MINLP_OPTIMAL,    /* the best point found, which is the best of all if the row is global */
    MX_MINLP_INFEASIBLE, /* as propagation, an LP or convexity shows */
    MX_MINLP_NO_POINT,   /* the starts found none */
    MX_MINLP_FAILED,     /* Ipopt broke down from every start, or the problem is too large */
    MX_MINLP_UNBOUNDED,
    MX_MINLP_STATUS_COUNT
} mx_minlp_status;

/* The objective, which is the system's, and the point are set if it is optimal. They have passed the recheck.
 */
typedef struct {
    mx_minlp_status status;
    bool global, converged;
    int iterations;
    double objective;
    double *point; /* the caller's, by variable */
} mx_minlp_row;

static inline bool mx_minlp_row_is_settled(const mx_minlp_row *row) {
    return row->global || row->status == MX_MINLP_INFEASIBLE || row->status == MX_MINLP_UNBOUNDED;
}

typedef struct mx_minlp_solver mx_minlp_solver;

/* Both must outlive it. After an interruption, the row in hand is of no use. */
mx_minlp_solver *mx_minlp_solver_create(const mx_minlp *model, const mx_interruption *interruption);
void mx_minlp_solver_free(mx_minlp_solver *solver);

void mx_minlp_solver_take(mx_minlp_solver *solver, const int32_t *assignment);

/* Begins the row, and settles it if that needs no Ipopt. */
void mx_minlp_solver_decide(mx_minlp_solver *solver, mx_minlp_row *row);

/* The rest is for a row that is not settled. A start keeps what the row holds unless it does better. */
bool mx_minlp_solver_is_convex(mx_minlp_solver *solver);
void mx_minlp_solver_start_cold(mx_minlp_solver *solver, int number, mx_minlp_row *row);
void mx_minlp_solver_start_near(mx_minlp_solver *solver, const double *point, mx_minlp_row *row);

#endif
