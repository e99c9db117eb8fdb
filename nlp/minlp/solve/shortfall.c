#include "nlp/minlp/solve/shortfall.h"

#include <stdlib.h>

#include "core/base/memory.h"

/* A variable that nothing holds back is taken to move by this many times its size. */
static const double REACH = 10;

typedef struct {
    double slope, bend; /* of the Lagrangian */
    double steepest;    /* slope of any row */
} column;

static void add_slopes(const mx_derivatives *derivatives, int node, double weight, bool is_row,
                       column *columns) {
    for (int k = derivatives->first[node]; k < derivatives->first[node] + derivatives->lengths[node]; k++) {
        column *own = &columns[derivatives->columns[k]];
        own->slope += weight * derivatives->slopes[k];
        own->steepest = fmax(own->steepest, is_row ? fabs(derivatives->slopes[k]) : 0);
    }
}

static bool add_bends(mx_derivatives *derivatives, const double *multipliers, column *columns) {
    double *hessian = mx_allocate((size_t)derivatives->hessian_count, sizeof *hessian);
    bool finite = mx_derivatives_hessian(derivatives, 1, multipliers, hessian);
    for (int k = 0; k < derivatives->hessian_count; k++)
        if (derivatives->hessian_rows[k] == derivatives->hessian_columns[k])
            columns[derivatives->hessian_rows[k]].bend = hessian[k];
    free(hessian);
    return finite;
}

static double gain(const column *own, mx_bounds bounds, double x) {
    double slope = fabs(own->slope), room = own->slope > 0 ? x - bounds.lower : bounds.upper - x;
    double size = fmax(fmax(1, fabs(x)), own->steepest > 0 ? 1 / own->steepest : 0);
    return slope * fmin(room, own->bend > 0 ? slope / own->bend : isinf(room) ? REACH * size : room);
}

/* Follows the Hessian, which sets the weights. */
static double smoothing_error(const mx_derivatives *derivatives) {
    double weight = 0;
    for (int k = 0; k < derivatives->node_count; k++)
        if (mx_operator_has_kink(derivatives->system->graph.nodes[derivatives->nodes[k]].op))
            weight += fabs(derivatives->weights[derivatives->nodes[k]]);
    return weight * derivatives->smoothing;
}

double mx_shortfall(mx_derivatives *derivatives, const double *x, const mx_bounds *row_bounds,
                    const double *multipliers) {
    if (!mx_derivatives_evaluate(derivatives, x) || !mx_derivatives_differentiate(derivatives))
        return INFINITY;
    const mx_system *system = derivatives->system;
    column *columns = mx_allocate((size_t)derivatives->column_count, sizeof *columns);
    double total = add_bends(derivatives, multipliers, columns) ? smoothing_error(derivatives) : INFINITY;
    add_slopes(derivatives, system->objective, 1, false, columns);
    for (int i = 0; i < system->row_count; i++) {
        double side = multipliers[i] > 0 ? row_bounds[i].upper : row_bounds[i].lower;
        add_slopes(derivatives, system->rows[i].node, isfinite(side) ? multipliers[i] : 0, true, columns);
        if (isfinite(side))
            total += fabs(multipliers[i] * (derivatives->values[system->rows[i].node] - side));
    }
    for (int j = 0; j < derivatives->column_count; j++)
        total += gain(&columns[j], system->bounds[derivatives->variables[j]], x[j]);
    free(columns);
    return isnan(total) ? INFINITY : total;
}
