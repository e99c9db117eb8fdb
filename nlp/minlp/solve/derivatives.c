#include "nlp/minlp/solve/derivatives.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/base/memory.h"

enum { MOST_ENTRIES = 10000000 }; /* in all gradients, and in all their products */

static void list_nodes(mx_derivatives *self) {
    const mx_system *system = self->system;
    int *marks = mx_allocate((size_t)system->graph.count, sizeof *marks);
    self->node_count = mx_graph_list(&system->graph, system->objective, marks, 1, self->nodes, 0);
    for (int i = 0; i < system->row_count; i++)
        self->node_count =
            mx_graph_list(&system->graph, system->rows[i].node, marks, 1, self->nodes, self->node_count);
    for (int k = 0; k < self->node_count; k++)
        self->has_kinks |= mx_operator_has_kink(system->graph.nodes[self->nodes[k]].op);
    free(marks);
}

static bool find_gradients(mx_derivatives *self) {
    const mx_graph *graph = &self->system->graph;
    int *seen = mx_allocate((size_t)graph->variable_count, sizeof *seen), count = 0;
    mx_bytes columns = {0};
    for (int k = 0; k < self->node_count && count < MOST_ENTRIES; k++) {
        int node = self->nodes[k];
        const mx_operand *operands = mx_graph_operands(graph, node);
        self->first[node] = count;
        if (node < graph->variable_count) {
            mx_bytes_append(&columns, &self->column_count, sizeof(int));
            self->variables[self->column_count++] = node;
        }
        for (const mx_operand *a = operands; a < operands + graph->nodes[node].count; a++)
            for (int entry = 0; entry < self->lengths[a->node]; entry++) {
                int column = ((int *)columns.data)[self->first[a->node] + entry];
                if (seen[column] != k + 1)
                    mx_bytes_append(&columns, &column, sizeof column);
                seen[column] = k + 1;
            }
        count = (int)(columns.size / sizeof(int));
        self->lengths[node] = count - self->first[node];
    }
    free(seen);
    self->columns = (int *)columns.data;
    self->slopes = mx_allocate((size_t)count, sizeof(double));
    return count < MOST_ENTRIES;
}

/* The operands of each of mx_partials' second derivatives. */
static const int PAIRS[3][2] = {{0, 0}, {0, 1}, {1, 1}};

static bool bends(mx_operator op, int pair) {
    if (op == MX_OP_PRODUCT || op == MX_OP_QUOTIENT)
        return pair == 1 || (pair == 2 && op == MX_OP_QUOTIENT);
    return op == MX_OP_RAISE || op == MX_OP_MAX ||
           (pair == 0 && (op == MX_OP_POWER || op == MX_OP_ABS || op >= MX_OP_SIN));
}

typedef struct {
    int row, column;
} position;

/* Goes through one node's products of slopes. With a Hessian it adds them up, and else lists their positions.
 * Returns the count so far. */
static int multiply_slopes(const mx_derivatives *self, int node, int pair, int count, double *hessian,
                           mx_bytes *positions) {
    const mx_operand *operands = mx_graph_operands(&self->system->graph, node);
    int a = operands[PAIRS[pair][0]].node, b = operands[PAIRS[pair][1]].node;
    double weight = self->weights[node] == 0 ? 0 : self->weights[node] * self->partials[node].second[pair];
    for (int i = self->first[a]; i < self->first[a] + self->lengths[a] && count < MOST_ENTRIES; i++)
        for (int j = self->first[b]; j < (pair == 1 ? self->first[b] + self->lengths[b] : i + 1); j++) {
            int row = self->columns[i], column = self->columns[j];
            if (hessian)
                hessian[self->places[count]] +=
                    (pair == 1 && row == column ? 2 : 1) * weight * self->slopes[i] * self->slopes[j];
            else
                *(position *)mx_bytes_extend(positions, sizeof(position)) =
                    row > column ? (position){row, column} : (position){column, row};
            count++;
        }
    return count;
}

static int multiply_all_slopes(const mx_derivatives *self, double *hessian, mx_bytes *positions) {
    int count = 0;
    for (int k = 0; k < self->node_count; k++)
        for (int pair = 0; pair < 3; pair++)
            if (bends(self->system->graph.nodes[self->nodes[k]].op, pair))
                count = multiply_slopes(self, self->nodes[k], pair, count, hessian, positions);
    return count;
}

/* The products are chained by row, so that equal positions meet. */
static bool find_hessian(mx_derivatives *self) {
    mx_bytes listed = {0};
    int count = multiply_all_slopes(self, NULL, &listed), columns = self->column_count;
    const position *positions = (const position *)listed.data;
    int *last = mx_allocate((size_t)columns, 2 * sizeof(int)), *entry_of = last + columns;
    int *earlier = mx_allocate((size_t)count, sizeof(int));
    self->places = mx_allocate((size_t)count, 3 * sizeof(int));
    self->hessian_rows = self->places + count, self->hessian_columns = self->hessian_rows + count;
    memset(last, -1, 2 * (size_t)columns * sizeof(int));
    for (int k = 0; k < count; k++) {
        earlier[k] = last[positions[k].row];
        last[positions[k].row] = k;
    }
    for (int row = 0; row < columns; row++)
        for (int k = last[row], first = self->hessian_count; k >= 0; k = earlier[k]) {
            int *entry = &entry_of[positions[k].column];
            if (*entry < first) {
                *entry = self->hessian_count++;
                self->hessian_rows[*entry] = row, self->hessian_columns[*entry] = positions[k].column;
            }
            self->places[k] = *entry;
        }
    free(last);
    free(earlier);
    mx_bytes_free(&listed);
    return count < MOST_ENTRIES;
}

bool mx_derivatives_create(mx_derivatives *derivatives, const mx_system *system) {
    size_t count = (size_t)system->graph.count;
    *derivatives = (mx_derivatives){.system = system,
                                    .nodes = mx_allocate(count, 4 * sizeof(int)),
                                    .values = mx_allocate(count, 3 * sizeof(double)),
                                    .partials = mx_allocate(count, sizeof(mx_partials))};
    derivatives->variables = derivatives->nodes + count, derivatives->first = derivatives->variables + count;
    derivatives->lengths = derivatives->first + count;
    derivatives->weights = derivatives->values + count, derivatives->scratch = derivatives->weights + count;
    list_nodes(derivatives);
    return find_gradients(derivatives) && find_hessian(derivatives);
}

void mx_derivatives_free(mx_derivatives *derivatives) {
    void *blocks[] = {derivatives->nodes,   derivatives->values, derivatives->partials,
                      derivatives->columns, derivatives->slopes, derivatives->places};
    for (size_t k = 0; k < MX_COUNT_OF(blocks); k++)
        free(blocks[k]);
    *derivatives = (mx_derivatives){0};
}

static bool is_smoothed(const mx_derivatives *self, int node) {
    return self->smoothing > 0 && mx_operator_has_kink(self->system->graph.nodes[node].op);
}

static void read_operands(const mx_derivatives *self, int node, double *given) {
    const mx_graph *graph = &self->system->graph;
    for (int k = 0; k < graph->nodes[node].count; k++)
        given[k] = self->values[mx_graph_operands(graph, node)[k].node];
}

static void evaluate_node(mx_derivatives *self, int node) {
    const mx_graph *graph = &self->system->graph;
    if (!is_smoothed(self, node)) {
        mx_graph_evaluate_node(graph, node, self->values);
        return;
    }
    double given[MX_MOST_OPERANDS] = {0};
    read_operands(self, node, given);
    self->values[node] =
        mx_function_smoothed(graph->nodes[node].op, given, self->smoothing, &self->partials[node]);
}

bool mx_derivatives_evaluate(mx_derivatives *derivatives, const double *x) {
    const mx_system *system = derivatives->system;
    for (int j = 0; j < derivatives->column_count; j++)
        derivatives->values[derivatives->variables[j]] = x[j];
    for (int k = 0; k < derivatives->node_count; k++)
        evaluate_node(derivatives, derivatives->nodes[k]);
    bool finite = isfinite(derivatives->values[system->objective]);
    for (int i = 0; i < system->row_count; i++)
        finite = finite && isfinite(derivatives->values[system->rows[i].node]);
    return finite;
}

void mx_derivatives_add_gradient(const mx_derivatives *derivatives, int node, double factor, double *sum) {
    for (int k = derivatives->first[node]; k < derivatives->first[node] + derivatives->lengths[node]; k++)
        sum[derivatives->columns[k]] += factor * derivatives->slopes[k];
}

static double slope_by(const mx_derivatives *self, int node, int k) {
    const mx_graph *graph = &self->system->graph;
    return graph->nodes[node].op == MX_OP_SUM ? mx_graph_operands(graph, node)[k].factor
                                              : self->partials[node].first[k];
}

static void differentiate_node(mx_derivatives *self, int node) {
    const mx_graph_node *own = &self->system->graph.nodes[node];
    const mx_operand *operands = mx_graph_operands(&self->system->graph, node);
    if (own->op == MX_OP_VARIABLE) {
        self->slopes[self->first[node]] = 1;
        return;
    }
    if (own->op != MX_OP_SUM && !is_smoothed(self, node)) {
        double given[MX_MOST_OPERANDS] = {0};
        read_operands(self, node, given);
        self->partials[node] = mx_function_partials(own->op, own->constant, given, self->values[node]);
    }
    for (int k = 0; k < own->count; k++)
        if (slope_by(self, node, k) != 0)
            mx_derivatives_add_gradient(self, operands[k].node, slope_by(self, node, k), self->scratch);
    for (int k = self->first[node]; k < self->first[node] + self->lengths[node]; k++) {
        /* A branch that is not taken may be undefined. */
        self->slopes[k] = isnan(self->values[node]) ? 0 : self->scratch[self->columns[k]];
        self->scratch[self->columns[k]] = 0;
    }
}

static bool are_finite(const double *numbers, int count) {
    bool finite = true;
    for (int k = 0; k < count; k++)
        finite = finite && isfinite(numbers[k]);
    return finite;
}

bool mx_derivatives_differentiate(mx_derivatives *derivatives) {
    for (int k = 0; k < derivatives->node_count; k++)
        differentiate_node(derivatives, derivatives->nodes[k]);
    int last = derivatives->nodes[derivatives->node_count - 1];
    return are_finite(derivatives->slopes, derivatives->first[last] + derivatives->lengths[last]);
}

bool mx_derivatives_hessian(mx_derivatives *derivatives, double objective_factor, const double *multipliers,
                            double *hessian) {
    const mx_system *system = derivatives->system;
    memset(derivatives->weights, 0, (size_t)system->graph.count * sizeof(double));
    derivatives->weights[system->objective] = objective_factor;
    for (int i = 0; i < system->row_count; i++)
        derivatives->weights[system->rows[i].node] += multipliers[i];
    for (int k = derivatives->node_count - 1; k >= 0; k--) {
        int node = derivatives->nodes[k];
        const mx_operand *operands = mx_graph_operands(&system->graph, node);
        for (int a = 0; derivatives->weights[node] != 0 && a < system->graph.nodes[node].count; a++)
            derivatives->weights[operands[a].node] +=
                derivatives->weights[node] * slope_by(derivatives, node, a);
    }
    memset(hessian, 0, (size_t)derivatives->hessian_count * sizeof *hessian);
    multiply_all_slopes(derivatives, hessian, NULL);
    return are_finite(hessian, derivatives->hessian_count);
}
