/* Small linear programs, by the primal simplex method on a dense tableau. An optimum and a want of points are
 * each checked by their multipliers, on the data as given. */
#ifndef MX_NLP_MINLP_SOLVE_LP_H
#define MX_NLP_MINLP_SOLVE_LP_H

#include "core/base/bytes.h"
#include "core/base/interruption.h"
#include "nlp/minlp/graph/ranges.h"

enum { MX_LARGEST_TABLEAU = 2000000 /* rows times columns */, MX_WIDEST_TABLEAU = 5000 };

typedef struct {
    int column_count, row_count;
    double *cost;
    double *x;               /* the last vertex */
    mx_bytes bounds, matrix; /* of the columns and then the rows; and row by row */
} mx_lp;

/* The costs start at 0, and the caller sets the columns' bounds. */
mx_lp mx_lp_create(int column_count);
void mx_lp_free(mx_lp *lp);

static inline mx_bounds *mx_lp_bounds(const mx_lp *lp) {
    return (mx_bounds *)lp->bounds.data;
}

/* Returns the row's coefficients, all 0, to be set before the next is added. */
double *mx_lp_add_row(mx_lp *lp, mx_bounds bounds);

typedef enum { MX_LP_OPTIMAL, MX_LP_INFEASIBLE, MX_LP_UNBOUNDED, MX_LP_UNDECIDED } mx_lp_outcome;

/* An interruption leaves it undecided. */
mx_lp_outcome mx_lp_solve(mx_lp *lp, const mx_interruption *interruption);

#endif
