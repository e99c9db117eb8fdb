/* What the operators compute. A value is NaN where it is undefined. */
#ifndef MX_NLP_MINLP_GRAPH_FUNCTIONS_H
#define MX_NLP_MINLP_GRAPH_FUNCTIONS_H

#include <math.h>

#include "nlp/minlp/graph/graph.h"

enum { MX_MOST_OPERANDS = 3 }; /* outside sums */

static inline int mx_operator_arity(mx_operator op) {
    return op >= MX_OP_POWER ? 1 : op == MX_OP_IF ? 3 : 2;
}

/* Rounding of this size neither makes a root undefined, nor tips a comparison or a floor. */
#define MX_ROUNDING_NOISE 1e-12

/* 0 times infinity is 0, so that x log x is defined at 0. */
static inline double mx_times(double a, double b) {
    return (a == 0 && isinf(b)) || (b == 0 && isinf(a)) ? 0 : a * b;
}

/* Of any operator but a variable or a sum. The constant is a power's exponent. */
double mx_function_value(mx_operator op, double constant, const double *operands);

/* Where a monotone function has this value. */
double mx_function_inverse(mx_operator op, double value);

/* First derivatives by each operand, and second ones by the first two: at [0], [1] and [2] are 00, 01, 11. */
typedef struct {
    double first[MX_MOST_OPERANDS], second[3];
} mx_partials;
mx_partials mx_function_partials(mx_operator op, double constant, const double *operands, double value);

/* Those with a kink: an absolute value and a maximum. */
static inline bool mx_operator_has_kink(mx_operator op) {
    return op == MX_OP_ABS || op == MX_OP_MAX;
}

/* Either of them with |d| replaced by sqrt(d^2 + width^2). That is above it by the width at most, and is
 * convex, and rises and falls where it does. Returns the value. */
double mx_function_smoothed(mx_operator op, const double *operands, double width, mx_partials *partials);

/* Sets values[node] from those of its operands. */
void mx_graph_evaluate_node(const mx_graph *graph, int node, double *values);
/* Of all nodes, from those of the variables. */
void mx_graph_evaluate(const mx_graph *graph, double *values);

#endif
