/* The points that solves of one NLP have passed through. Most starts lead to the same optimum, and a solve
 * that joins the way of an earlier one need not go it again. */
#ifndef MX_NLP_SOLVERS_NATIVE_TRAIL_H
#define MX_NLP_SOLVERS_NATIVE_TRAIL_H

#include <stdint.h>

#include "nlp/solvers/nlp.h"

enum { MX_TRAIL_POINTS = 64, MX_TRAIL_WORDS = (MX_NLP_MAX_VARIABLES + MX_NLP_MAX_ROWS) / 64 + 1 };

typedef struct {
    bool is_start;
    uint64_t active[MX_TRAIL_WORDS]; /* a bit for each bound and row that held back the step to it */
    mx_point x;
} mx_trail_point;

typedef struct {
    int count, finished; /* the first `finished` points are those of solves that have converged */
    mx_trail_point points[MX_TRAIL_POINTS];
} mx_trail;

/* Whether a finished solve has been where this change of the solution leads, with the same bounds and rows
 * active; or, if the change is NULL, has started here. If not, adds the point while there is room. */
bool mx_trail_visit(mx_trail *trail, const mx_nlp *nlp, const double *scales, const mx_nlp_solution *solution,
                    const double *change);

/* Ends a solve, whose points stay only if it has converged. */
static inline void mx_trail_close(mx_trail *trail, bool converged) {
    trail->count = trail->finished = converged ? trail->count : trail->finished;
}

#endif
