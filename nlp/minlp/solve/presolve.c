#include "nlp/minlp/solve/presolve.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/minlp/graph/functions.h"
#include "nlp/minlp/propagation.h"

enum { MOST_ROUNDS = 60, MOST_COPIES = 4 /* of a definition, in rows and the objective */ };
/* Relative: what a constant may have lost, and the width at which a row is an equation or a variable fixed.
 */
static const double ROUNDING = 1e-12, EQUATION_WIDTH = 1e-10, FIXED_WIDTH = 1e-13;
/* An implied bound that a solution rests on would make it degenerate, so Ipopt's are this much wider. Those
 * beyond the limit would only spoil its scaling. */
static const double MARGIN = 1e-2, LEAST_MARGIN = 1e-6, LARGEST_BOUND = 1e9;

static mx_system empty_system(const mx_minlp *model) {
    return (mx_system){.rows = mx_allocate((size_t)model->system.row_count, sizeof(mx_system_row)),
                       .bounds = mx_allocate((size_t)model->variable_count, sizeof(mx_bounds))};
}

mx_reduced_model mx_reduced_model_create(const mx_minlp *model, const mx_interruption *interruption) {
    size_t count = (size_t)model->variable_count;
    return (mx_reduced_model){.model = model,
                              .interruption = interruption,
                              .system = empty_system(model),
                              .spare = empty_system(model),
                              .values = mx_allocate(count, sizeof(int)),
                              .fixed = mx_allocate(count, sizeof(double)),
                              .definitions = mx_allocate(count, sizeof(int))};
}

void mx_reduced_model_free(mx_reduced_model *reduced) {
    mx_system_free(&reduced->system);
    mx_system_free(&reduced->spare);
    free(reduced->values);
    free(reduced->ranges);
    free(reduced->fixed);
    free(reduced->definitions);
}

static int *unset(int count) {
    return memset(mx_reallocate(NULL, (size_t)count, sizeof(int)), -1, (size_t)count * sizeof(int));
}

/* False if they miss each other by more than the tolerance. If by less, the nearest end of `own` is left. */
static bool intersect(mx_bounds *own, mx_bounds other, double tolerance) {
    mx_bounds met = mx_bounds_meet(*own, other);
    double gap = met.lower - met.upper;
    if (gap > 0)
        met.lower = met.upper = mx_bounds_clamp(*own, met.lower);
    *own = met;
    return gap <= tolerance;
}

static double tolerance_of(const mx_substitution *copying, int node) {
    mx_operand own;
    mx_terms sum = mx_graph_terms(copying->from, node, &own);
    double size = fabs(sum.constant);
    for (int k = 0; k < sum.count; k++) {
        const mx_graph_node *copy = &copying->to->nodes[copying->copies[sum.terms[k].node]];
        size += copy->op == MX_OP_SUM ? fabs(sum.terms[k].factor * copy->constant) : 0;
    }
    return MX_FEASIBILITY_TOLERANCE + ROUNDING * size;
}

/* A row's body keeps no constant. */
static bool copy_row(const mx_substitution *copying, mx_system_row row, mx_system *to) {
    int node = mx_graph_substitute(copying, row.node);
    mx_operand own;
    mx_terms sum = mx_graph_terms(&to->graph, node, &own);
    if (!isfinite(sum.constant))
        return false;
    mx_bounds bounds = mx_bounds_affine(1, row.bounds, -sum.constant);
    if (sum.count == 0)
        return intersect(&(mx_bounds){0, 0}, bounds, tolerance_of(copying, row.node));
    if (sum.count == 1 && sum.terms->node < to->graph.variable_count)
        return intersect(&to->bounds[sum.terms->node], mx_bounds_affine(1 / sum.terms->factor, bounds, 0),
                         tolerance_of(copying, row.node) / fabs(sum.terms->factor));
    if (isfinite(bounds.lower) || isfinite(bounds.upper) || !mx_graph_is_linear(&to->graph, node))
        to->rows[to->row_count++] = (mx_system_row){
            sum.constant == 0 ? node : mx_graph_affine(&to->graph, 1, node, -sum.constant), bounds};
    return true;
}

static bool is_linear(const mx_system *system) {
    bool linear = mx_graph_is_linear(&system->graph, system->objective);
    for (const mx_system_row *row = system->rows; linear && row < system->rows + system->row_count; row++)
        linear = mx_graph_is_linear(&system->graph, row->node) ||
                 (isinf(row->bounds.lower) && isinf(row->bounds.upper));
    return linear;
}

/* Applies what has been fixed and defined. */
static bool rebuild(mx_reduced_model *self, const mx_system *from) {
    mx_system *to = &self->spare;
    int count = from->graph.variable_count;
    mx_graph_reset(&to->graph, count);
    mx_substitution copying = {&from->graph, &to->graph, self->fixed, self->definitions,
                               unset(from->graph.count)};
    memcpy(to->bounds, from->bounds, (size_t)count * sizeof(mx_bounds));
    to->row_count = 0;
    bool possible = true;
    for (int i = 0; possible && i < from->row_count; i++)
        possible = copy_row(&copying, from->rows[i], to);
    to->objective = mx_graph_substitute(&copying, from->objective);
    for (int j = 0; j < count; j++)
        self->values[j] = mx_graph_substitute(&copying, self->values[j]);
    for (int j = 0; j < count; j++)
        self->fixed[j] = NAN, self->definitions[j] = -1;
    free(copying.copies);
    mx_system built = *to;
    self->spare = self->system, self->system = built;
    self->is_linear = is_linear(&built);
    return possible && isfinite(built.graph.nodes[built.objective].constant);
}

static double leading_factor(const mx_graph *graph, int node) {
    mx_operand own;
    return mx_graph_terms(graph, node, &own).terms->factor;
}

/* The two sides of a big-M equation become that equation. */
static bool merge_rows(mx_system *system) {
    int *row_of = unset(system->graph.count + system->row_count), kept = 0;
    bool possible = true;
    for (int i = 0; i < system->row_count; i++) {
        mx_system_row row = system->rows[i];
        double factor = leading_factor(&system->graph, row.node);
        int *place = &row_of[mx_graph_affine(&system->graph, 1 / factor, row.node, 0)];
        if (*place < 0)
            system->rows[ *place = kept++] = row;
        mx_bounds *bounds = &system->rows[*place].bounds;
        double kept_factor = leading_factor(&system->graph, system->rows[*place].node);
        double ratio = kept_factor / factor;
        double size = fabs(mx_bounds_clamp(*bounds, 0));
        possible &= intersect(bounds, mx_bounds_affine(ratio, row.bounds, 0),
                              MX_FEASIBILITY_TOLERANCE * fmax(1, fabs(ratio)) + ROUNDING * size);
        /* With tiny factors, even a narrow row leaves its terms room. */
        double unit = fmin(1, MX_FEASIBILITY_TOLERANCE * fabs(kept_factor) / EQUATION_WIDTH);
        if (bounds->upper - bounds->lower <= EQUATION_WIDTH * (unit + size))
            bounds->lower = bounds->upper = (bounds->lower + bounds->upper) / 2;
    }
    system->row_count = kept;
    free(row_of);
    return possible;
}

static bool fix_narrow(mx_reduced_model *self, const mx_bounds *ranges) {
    bool any = false;
    for (int j = 0; j < self->model->variable_count; j++) {
        double nearest = mx_bounds_clamp(ranges[j], 0), width = ranges[j].upper - ranges[j].lower;
        /* The range of a trace is tiny, but that of its logarithm is not. */
        bool spans_decades = nearest != 0 && width > 10 * fabs(nearest);
        if (self->values[j] == j && width <= FIXED_WIDTH * (1 + fabs(nearest)) && !spans_decades) {
            self->fixed[j] = nearest;
            any = true;
        }
    }
    return any;
}

typedef struct {
    int rows, equations;    /* in which it is a linear term */
    bool nonlinear, locked; /* it is within some other term; a definition of this round holds it */
} usage;

static usage *find_usage(const mx_system *system, int *marks, int *list) {
    const mx_graph *graph = &system->graph;
    usage *uses = mx_allocate((size_t)graph->variable_count, sizeof *uses);
    int length = 0;
    for (int i = -1; i < system->row_count; i++) {
        mx_operand own;
        mx_terms sum = mx_graph_terms(graph, i < 0 ? system->objective : system->rows[i].node, &own);
        for (const mx_operand *term = sum.terms; term < sum.terms + sum.count; term++) {
            if (term->node >= graph->variable_count) {
                length = mx_graph_list(graph, term->node, marks, -1, list, length);
                continue;
            }
            uses[term->node].rows++;
            uses[term->node].equations +=
                i >= 0 && system->rows[i].bounds.lower == system->rows[i].bounds.upper;
        }
    }
    for (int j = 0; j < graph->variable_count; j++)
        uses[j].nonlinear = marks[j] == -1;
    return uses;
}

/* The term that an equation is to define, or one with a factor of 0. It is one of a linear pair, or else one
 * that is linear everywhere and in no other equation, such as a variable for the objective. */
static mx_operand choose_defined(const mx_system *system, int node, const usage *uses) {
    mx_operand own, chosen = {0, 0};
    mx_terms sum = mx_graph_terms(&system->graph, node, &own);
    bool linear = mx_graph_is_linear(&system->graph, node), chosen_is_free = false;
    for (int k = 0; k < sum.count && sum.terms[k].node < system->graph.variable_count; k++) {
        const usage *use = &uses[sum.terms[k].node];
        mx_bounds bounds = system->bounds[sum.terms[k].node];
        bool is_free = isinf(bounds.lower) && isinf(bounds.upper);
        bool fits = (linear && sum.count == 2) ||
                    (!use->nonlinear && use->equations == 1 && use->rows <= MOST_COPIES);
        if (fits && !use->locked &&
            (is_free != chosen_is_free ? is_free : fabs(sum.terms[k].factor) > fabs(chosen.factor)))
            chosen = sum.terms[k], chosen_is_free = is_free;
    }
    return chosen;
}

/* An equation that defines a variable becomes the row that keeps it within its bounds. */
static bool define_variables(mx_reduced_model *self) {
    mx_system *system = &self->system;
    mx_graph *graph = &system->graph;
    int *marks = mx_allocate((size_t)graph->count, 2 * sizeof(int)), *list = marks + graph->count;
    usage *uses = find_usage(system, marks, list);
    bool any = false;
    for (int i = 0; i < system->row_count; i++) {
        mx_system_row *row = &system->rows[i];
        mx_operand term = row->bounds.lower == row->bounds.upper ? choose_defined(system, row->node, uses)
                                                                 : (mx_operand){0};
        int length = term.factor != 0 ? mx_graph_list(graph, row->node, marks, i + 1, list, 0) : 0;
        for (int k = 0; k < length; k++)
            if (list[k] < graph->variable_count && self->definitions[list[k]] >= 0)
                term.factor = 0;
        if (term.factor == 0)
            continue;
        for (int k = 0; k < length; k++)
            if (list[k] < graph->variable_count)
                uses[list[k]].locked = true;
        int rest = mx_graph_combine(graph, row->node, -term.factor, term.node);
        self->definitions[term.node] =
            mx_graph_affine(graph, -1 / term.factor, rest, row->bounds.lower / term.factor);
        *row = (mx_system_row){term.node, system->bounds[term.node]};
        any = true;
    }
    free(uses);
    free(marks);
    return any;
}

/* Sets the variables' ranges. Only a conflict that outlasts the tolerance counts. */
static bool propagate(mx_reduced_model *self) {
    bool possible = false;
    self->ranges = mx_reallocate(self->ranges, (size_t)self->system.graph.count, sizeof(mx_bounds));
    for (int attempt = 0; attempt < 2 && !possible; attempt++) {
        mx_propagator *propagator =
            mx_propagator_create(&self->system, NULL, INFINITY, attempt * MX_FEASIBILITY_TOLERANCE);
        possible = mx_propagator_start(propagator);
        memcpy(self->ranges, mx_propagator_ranges(propagator),
               (size_t)self->model->variable_count * sizeof(mx_bounds));
        mx_propagator_free(propagator);
    }
    return possible;
}

/* 0 stays as it is, since a function's domain may end there. */
static double widened(double bound, double width, double direction) {
    double margin = MARGIN * fmin(width, fabs(bound)) + LEAST_MARGIN * fabs(bound);
    return fabs(bound) > LARGEST_BOUND ? direction * INFINITY : bound + direction * margin;
}

static void extend_ranges(const mx_graph *graph, mx_bounds *ranges, bool *partial) {
    for (int node = graph->variable_count; node < graph->count; node++)
        mx_range_forward(graph, node, ranges, partial);
}

/* Adopts the ranges as bounds, and drops the sides of rows that those imply. Returns whether a row went. */
static bool drop_implied_rows(mx_reduced_model *self) {
    mx_system *system = &self->system;
    mx_bounds *box = mx_allocate((size_t)system->graph.count, sizeof *box);
    bool *partial = mx_allocate((size_t)system->graph.count, sizeof *partial);
    for (int j = 0; j < system->graph.variable_count; j++) {
        mx_bounds range = self->ranges[j];
        double width = range.upper - range.lower;
        box[j] = system->bounds[j] = mx_bounds_meet(
            system->bounds[j], (mx_bounds){widened(range.lower, width, -1), widened(range.upper, width, 1)});
    }
    extend_ranges(&system->graph, self->ranges, partial);
    extend_ranges(&system->graph, box, partial);
    int count = system->row_count;
    system->row_count = 0;
    for (int i = 0; i < count; i++) {
        mx_system_row row = system->rows[i];
        bool equation = row.bounds.lower == row.bounds.upper;
        if (mx_bounds_hold(row.bounds, box[row.node]) && !partial[row.node])
            continue;
        if (!equation && row.bounds.lower <= box[row.node].lower)
            row.bounds.lower = -INFINITY;
        if (!equation && row.bounds.upper >= box[row.node].upper)
            row.bounds.upper = INFINITY;
        system->rows[system->row_count++] = row;
    }
    free(box);
    free(partial);
    self->is_linear = is_linear(system);
    return system->row_count < count;
}

bool mx_presolve(mx_reduced_model *reduced, const int32_t *assignment) {
    const mx_minlp *model = reduced->model;
    for (int j = 0; j < model->variable_count; j++)
        reduced->values[j] = j, reduced->fixed[j] = NAN, reduced->definitions[j] = -1;
    for (int k = 0; k < model->discrete_count; k++)
        reduced->fixed[model->order[k]] = assignment[k];
    const mx_system *from = &model->system;
    for (int rounds_left = MOST_ROUNDS;; rounds_left--, from = &reduced->system) {
        if (!rebuild(reduced, from))
            return false;
        if (reduced->is_linear)
            return true;
        if (!merge_rows(&reduced->system))
            return false;
        if (rounds_left > 0 && (fix_narrow(reduced, reduced->system.bounds) || define_variables(reduced)))
            continue;
        if (!propagate(reduced))
            return false;
        if (rounds_left > 0 && fix_narrow(reduced, reduced->ranges))
            continue;
        if (!drop_implied_rows(reduced) || rounds_left <= 0 || !define_variables(reduced))
            return true;
    }
}

void mx_postsolve(const mx_reduced_model *reduced, double *point) {
    const mx_minlp *model = reduced->model;
    double *values = mx_reallocate(NULL, (size_t)reduced->system.graph.count, sizeof *values);
    memcpy(values, point, (size_t)model->variable_count * sizeof *values);
    mx_graph_evaluate(&reduced->system.graph, values);
    for (int j = 0; j < model->variable_count; j++)
        point[j] = model->is_discrete[j]
                       ? values[reduced->values[j]]
                       : mx_bounds_clamp(model->system.bounds[j], values[reduced->values[j]]);
    free(values);
}
