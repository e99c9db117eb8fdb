/* The points that solves of one NLP have passed through. Most starts lead to the same optimum, and a solve
 * that joins the way of an earlier one need not go it again. */
#ifndef MX_NLP_SOLVERS_NATIVE_TRAIL_H
#define MX_NLP_SOLVERS_NATIVE_TRAIL_H

#include <stdbool.h>
#include <stdint.h>

#include "nlp/solvers/nlp.h"

enum { MX_TRAIL_POINTS = 64 };

typedef struct {
    bool is_start;
    double reach;          /* within which a later solve joins it, in the NLP's scales */
    uint64_t bounds, rows; /* a bit for each that held back the step to it */
    mx_point x;
} mx_trail_point;

typedef struct {
    int count, finished; /* the first `finished` points are those of solves that have ended well */
    mx_trail_point points[MX_TRAIL_POINTS];
} mx_trail;

/* Whether a finished solve has been where this change of the solution leads, with the same bounds and rows
 * active; or, if the change is NULL, has started here. If not, adds the point while there is room. */
bool mx_trail_visit(mx_trail *trail, const mx_nlp *nlp, const double *scales, const mx_nlp_solution *solution,
                    const double *change);

/* Adds the optimum that a solve has reached. It draws in solves from further off than a point on the way,
 * which may lie on the ridge between two basins. */
void mx_trail_add_optimum(mx_trail *trail, const mx_nlp *nlp, const mx_nlp_solution *optimum);

/* Ends a solve, whose points stay only if it has converged. */
static inline void mx_trail_close(mx_trail *trail, bool converged) {
    trail->count = trail->finished = converged ? trail->count : trail->finished;
}

#endif
