/* The range of a node from those of its operands, and back. It is plain floating point, which a caller that
 * discards something must cover with a tolerance: nothing here is a proof. */
#ifndef MX_NLP_MINLP_GRAPH_RANGES_H
#define MX_NLP_MINLP_GRAPH_RANGES_H

#include <math.h>

#include "nlp/minlp/graph/graph.h"

/* Empty if lower is above upper. Never NaN. */
typedef struct {
    double lower, upper;
} mx_bounds;

#define MX_UNBOUNDED ((mx_bounds){-INFINITY, INFINITY})

static inline mx_bounds mx_bounds_meet(mx_bounds a, mx_bounds b) {
    return (mx_bounds){a.lower > b.lower ? a.lower : b.lower, a.upper < b.upper ? a.upper : b.upper};
}

static inline bool mx_bounds_hold(mx_bounds outer, mx_bounds inner) {
    return outer.lower <= inner.lower && inner.upper <= outer.upper;
}

/* The factor is not 0. */
static inline mx_bounds mx_bounds_affine(double factor, mx_bounds a, double offset) {
    double from = factor * a.lower + offset, to = factor * a.upper + offset;
    return factor > 0 ? (mx_bounds){from, to} : (mx_bounds){to, from};
}

static inline double mx_bounds_clamp(mx_bounds bounds, double value) {
    return value < bounds.lower ? bounds.lower : value > bounds.upper ? bounds.upper : value;
}

/* Both arrays are by node. A node is partial if it may be undefined somewhere within the variables' ranges.
 * This sets both for one node, from those of its operands. */
void mx_range_forward(const mx_graph *graph, int node, mx_bounds *ranges, bool *partial);

/* Fills implied[k] with what operand k must lie in, if the node is to be defined and within `wanted`. Sums
 * allow for rounding of that share of their terms. Returns how many operands are sure to be evaluated. */
int mx_range_backward(const mx_graph *graph, int node, const mx_bounds *ranges, mx_bounds wanted,
                      double rounding, mx_bounds *implied);

#endif
