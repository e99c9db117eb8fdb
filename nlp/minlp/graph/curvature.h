/* Recognises convex and concave expressions: by composing functions of known shape, and as quadratic forms,
 * monomials, norms, logarithms of sums of exponentials, and x log x. It misses others. */
#ifndef MX_NLP_MINLP_GRAPH_CURVATURE_H
#define MX_NLP_MINLP_GRAPH_CURVATURE_H

#include "nlp/minlp/graph/ranges.h"

/* Bits. What is affine has both. */
enum { MX_CONVEX = 1, MX_CONCAVE = 2, MX_AFFINE = MX_CONVEX | MX_CONCAVE };

/* Sets curvatures[node] for the listed nodes, whose operands come before them. It holds within the ranges. */
void mx_graph_find_curvatures(const mx_graph *graph, const int *nodes, int count, const mx_bounds *ranges,
                              int *curvatures);

#endif
