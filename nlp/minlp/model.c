#include "nlp/minlp/model.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/minlp/graph/functions.h"

/* The share of any term, even a big-M one, that rounding may have lost. */
static const double ROUNDING = 1e-14;

void mx_system_free(mx_system *system) {
    mx_graph_free(&system->graph);
    free(system->rows);
    free(system->bounds);
    *system = (mx_system){0};
}

static void free_names(char **names, int count) {
    for (int i = 0; names && i < count; i++)
        free(names[i]);
    free(names);
}

void mx_minlp_free(mx_minlp *model) {
    free_names(model->variable_names, model->variable_count);
    free_names(model->row_names, model->system.row_count);
    mx_system_free(&model->system);
    free(model->is_discrete);
    free(model->order);
    free(model->start);
    *model = (mx_minlp){0};
}

static double excess(mx_bounds bounds, double value) {
    return isfinite(value) ? fabs(value - mx_bounds_clamp(bounds, value)) : INFINITY;
}

static void note(mx_recheck *check, double amount, double scale, int row, int variable) {
    double violation = isfinite(amount) ? amount / scale : INFINITY;
    if (violation > check->violation)
        *check = (mx_recheck){check->objective, violation, amount, row, variable};
}

static bool holds_continuous(const mx_minlp *model, int node, signed char *known) {
    if (node < model->variable_count)
        return !model->is_discrete[node];
    const mx_operand *operands = mx_graph_operands(&model->system.graph, node);
    for (int k = 0; !known[node] && k < model->system.graph.nodes[node].count; k++)
        known[node] = (signed char)holds_continuous(model, operands[k].node, known);
    if (!known[node])
        known[node] = -1;
    return known[node] > 0;
}

mx_recheck mx_minlp_recheck(const mx_minlp *model, const double *point) {
    const mx_system *system = &model->system;
    size_t count = (size_t)system->graph.count;
    double *values = mx_reallocate(NULL, count, sizeof *values + 1);
    signed char *known = memset(values + count, 0, count);
    memcpy(values, point, (size_t)model->variable_count * sizeof *values);
    mx_graph_evaluate(&system->graph, values);

    mx_recheck check = {.objective = values[system->objective], .row = -1, .variable = -1};
    for (int j = 0; j < model->variable_count; j++)
        note(&check, excess(system->bounds[j], point[j]), fmax(1, fabs(point[j])), -1, j);
    for (int i = 0; i < system->row_count; i++) {
        double amount = excess(system->rows[i].bounds, values[system->rows[i].node]), scale = 1;
        mx_operand own;
        mx_terms sum = mx_graph_terms(&system->graph, system->rows[i].node, &own);
        for (int k = 0; amount > 0 && k < sum.count; k++) {
            double size = fabs(sum.terms[k].factor * values[sum.terms[k].node]);
            bool counts = holds_continuous(model, sum.terms[k].node, known);
            scale = fmax(scale, counts ? size : size * ROUNDING / MX_FEASIBILITY_TOLERANCE);
        }
        note(&check, amount, scale, i, -1);
    }
    if (!isfinite(check.objective))
        check = (mx_recheck){NAN, INFINITY, INFINITY, -1, -1};
    free(values);
    return check;
}
