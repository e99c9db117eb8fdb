/* A system's values and its exact, sparse first and second derivatives. Each node carries its gradient; the
 * Hessian sums, over the nodes, their weight in the Lagrangian times their own curvature. */
#ifndef MX_NLP_MINLP_SOLVE_DERIVATIVES_H
#define MX_NLP_MINLP_SOLVE_DERIVATIVES_H

#include "nlp/minlp/graph/functions.h"
#include "nlp/minlp/model.h"

typedef struct {
    const mx_system *system;
    int node_count, *nodes;       /* those that the objective and the rows rest on, operands first */
    int column_count, *variables; /* those among them */

    bool has_kinks;
    double smoothing; /* the caller's: unless it is 0, the width over which those are rounded */

    /* By node. A gradient is slopes[first[node] + k] in columns[first[node] + k], for k below its length. */
    double *values, *weights;
    mx_partials *partials;
    int *first, *lengths;
    int *columns;
    double *slopes, *scratch;

    int hessian_count, *hessian_rows, *hessian_columns; /* of the lower triangle */
    int *places;                                        /* there, of each product of slopes in turn */
} mx_derivatives;

/* False if they would take too much memory. They are to be freed all the same. */
bool mx_derivatives_create(mx_derivatives *derivatives, const mx_system *system);
void mx_derivatives_free(mx_derivatives *derivatives);

/* Each follows the one before, and is false if a result is not finite. The point is by column. */
bool mx_derivatives_evaluate(mx_derivatives *derivatives, const double *x);
bool mx_derivatives_differentiate(mx_derivatives *derivatives);
bool mx_derivatives_hessian(mx_derivatives *derivatives, double objective_factor, const double *multipliers,
                            double *hessian);

/* Adds a node's gradient to an array by column. */
void mx_derivatives_add_gradient(const mx_derivatives *derivatives, int node, double factor, double *sum);

#endif
