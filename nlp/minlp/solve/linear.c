#include "nlp/minlp/solve/linear.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/minlp/graph/curvature.h"

enum { TANGENT_ROUNDS = 10 };

typedef struct {
    mx_lp lp;
    int count, *places; /* by node: its column plus 1, or 0 */
} program;

static void place_terms(program *self, const mx_graph *graph, int node) {
    mx_operand own;
    mx_terms sum = mx_graph_terms(graph, node, &own);
    for (int k = 0; k < sum.count; k++)
        if (!self->places[sum.terms[k].node])
            self->places[sum.terms[k].node] = ++self->count;
}

static void set_terms(const program *self, const mx_graph *graph, int node, double *coefficients) {
    mx_operand own;
    mx_terms sum = mx_graph_terms(graph, node, &own);
    for (int k = 0; k < sum.count; k++)
        coefficients[self->places[sum.terms[k].node] - 1] = sum.terms[k].factor;
}

static bool binds(const mx_system_row *row) {
    return isfinite(row->bounds.lower) || isfinite(row->bounds.upper);
}

static bool fits(const program *self, int row_count) {
    return self->count <= MX_WIDEST_TABLEAU && (double)self->count * row_count <= MX_LARGEST_TABLEAU;
}

/* The first columns may have been placed already. False if it is too large. */
static bool build(program *self, const mx_system *system, const mx_bounds *ranges, double slack) {
    for (int i = 0; i < system->row_count; i++)
        if (binds(&system->rows[i]))
            place_terms(self, &system->graph, system->rows[i].node);
    if (!fits(self, system->row_count))
        return false;
    self->lp = mx_lp_create(self->count);
    for (int node = 0; node < system->graph.count; node++)
        if (self->places[node])
            mx_lp_bounds(&self->lp)[self->places[node] - 1] = ranges[node];
    for (const mx_system_row *row = system->rows; row < system->rows + system->row_count; row++)
        if (binds(row))
            set_terms(
                self, &system->graph, row->node,
                mx_lp_add_row(&self->lp, (mx_bounds){row->bounds.lower - slack, row->bounds.upper + slack}));
    return true;
}

static program begin(const mx_system *system) {
    return (program){.places = mx_allocate((size_t)system->graph.count, sizeof(int))};
}

static mx_lp_outcome end(program *self, mx_lp_outcome outcome) {
    mx_lp_free(&self->lp);
    free(self->places);
    return outcome;
}

mx_lp_outcome mx_linear_solve(const mx_reduced_model *reduced, double *point) {
    const mx_system *system = &reduced->system;
    program self = begin(system);
    place_terms(&self, &system->graph, system->objective);
    if (!build(&self, system, system->bounds, 0))
        return end(&self, MX_LP_UNDECIDED);
    set_terms(&self, &system->graph, system->objective, self.lp.cost);
    mx_lp_outcome outcome = self.count > 0 ? mx_lp_solve(&self.lp, reduced->interruption) : MX_LP_OPTIMAL;
    for (int j = 0; j < system->graph.variable_count; j++)
        if (self.places[j])
            point[j] = self.lp.x[self.places[j] - 1];
    return end(&self, outcome);
}

bool mx_linear_refute(const mx_reduced_model *reduced) {
    program self = begin(&reduced->system);
    bool built = build(&self, &reduced->system, reduced->ranges, MX_FEASIBILITY_TOLERANCE);
    return end(&self, built ? mx_lp_solve(&self.lp, reduced->interruption) : MX_LP_UNDECIDED) ==
           MX_LP_INFEASIBLE;
}

/* Returns whether x breaks any of them. */
static bool add_tangents(program *self, const mx_derivatives *derivatives, const int *curvatures,
                         const double *x) {
    const mx_system *system = derivatives->system;
    bool cuts = false;
    for (const mx_system_row *row = system->rows; row < system->rows + system->row_count; row++) {
        int curvature = curvatures[row->node];
        mx_system_row side = {
            row->node,
            {curvature == MX_CONCAVE ? row->bounds.lower - MX_FEASIBILITY_TOLERANCE : -INFINITY,
             curvature == MX_CONVEX ? row->bounds.upper + MX_FEASIBILITY_TOLERANCE : INFINITY}};
        if (!binds(&side))
            continue;
        double value = derivatives->values[row->node], offset = -value;
        double *slopes = mx_lp_add_row(&self->lp, side.bounds);
        mx_derivatives_add_gradient(derivatives, row->node, 1, slopes);
        for (int j = 0; j < derivatives->column_count; j++)
            offset += slopes[j] * x[j];
        mx_lp_bounds(&self->lp)[self->count + self->lp.row_count - 1] =
            mx_bounds_affine(1, side.bounds, offset);
        cuts |= value != mx_bounds_clamp(side.bounds, value);
    }
    return cuts;
}

bool mx_linear_refute_by_tangents(const mx_reduced_model *reduced, mx_derivatives *derivatives,
                                  const int *curvatures, double *x) {
    program self = begin(&reduced->system);
    for (int j = 0; j < derivatives->column_count; j++)
        self.places[derivatives->variables[j]] = ++self.count;
    bool built = build(&self, &reduced->system, reduced->ranges, MX_FEASIBILITY_TOLERANCE);
    mx_lp_outcome outcome = built ? MX_LP_OPTIMAL : MX_LP_UNDECIDED;
    for (int round = 0; round < TANGENT_ROUNDS && outcome == MX_LP_OPTIMAL; round++) {
        /* Curvature is known only within the ranges. */
        for (int j = 0; j < derivatives->column_count; j++)
            x[j] = mx_bounds_clamp(reduced->ranges[derivatives->variables[j]], round ? self.lp.x[j] : x[j]);
        if (!fits(&self, self.lp.row_count + reduced->system.row_count) ||
            !mx_derivatives_evaluate(derivatives, x) || !mx_derivatives_differentiate(derivatives) ||
            (!add_tangents(&self, derivatives, curvatures, x) && round > 0))
            break;
        outcome = mx_lp_solve(&self.lp, reduced->interruption);
    }
    return end(&self, outcome) == MX_LP_INFEASIBLE;
}
