#include "nlp/minlp/propagation.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/bytes.h"
#include "core/base/memory.h"

/* Bounds can creep for ever, so only a move by this share of a range is passed on, and visits are limited. */
static const double WORTH_PASSING_ON = 0.01;
enum { VISITS_PER_ROW = 30, SPARE_VISITS = 200 };
/* Relative: what ranges may miss each other by, what a sum may lose, and how far off a whole number may be.
 */
static const double CROSSING = 1e-10, ROUNDING = 1e-14, WHOLE = 1e-9;

typedef struct {
    int variable;
    mx_bounds before;
} change;

struct mx_propagator {
    const mx_graph *graph;
    const bool *is_discrete;
    double rounding;
    uint64_t work;

    int row_count;
    mx_system_row *rows;
    int *first_node, *nodes;  /* by row: those it rests on, operands first */
    int *first_row, *rows_of; /* by variable */

    mx_bounds *ranges, *wanted, *implied; /* by node */
    bool *partial, *needed;
    int *queue, head, waiting; /* a ring of rows */
    bool *queued;
    mx_bytes trail;
};

static void list_nodes(mx_propagator *self) {
    int count = self->graph->count, length = 0, capacity = 2 * count;
    int *marks = mx_allocate((size_t)count, sizeof *marks);
    self->first_node = mx_allocate((size_t)self->row_count + 1, sizeof(int));
    self->nodes = mx_reallocate(NULL, (size_t)capacity, sizeof(int));
    for (int i = 0; i < self->row_count; i++) {
        if (length + count > capacity)
            self->nodes = mx_reallocate(self->nodes, (size_t)(capacity *= 2), sizeof(int));
        length = mx_graph_list(self->graph, self->rows[i].node, marks, i + 1, self->nodes, length);
        self->first_node[i + 1] = length;
    }
    free(marks);
}

static void list_rows(mx_propagator *self) {
    int variables = self->graph->variable_count, length = self->first_node[self->row_count];
    int *first = self->first_row = mx_allocate((size_t)variables + 2, sizeof(int));
    for (int k = 0; k < length; k++)
        if (self->nodes[k] < variables)
            first[self->nodes[k] + 2]++;
    for (int j = 0; j < variables; j++)
        first[j + 2] += first[j + 1];
    self->rows_of = mx_allocate((size_t)first[variables + 1], sizeof(int));
    for (int i = 0; i < self->row_count; i++)
        for (int k = self->first_node[i]; k < self->first_node[i + 1]; k++)
            if (self->nodes[k] < variables)
                self->rows_of[first[self->nodes[k] + 1]++] = i;
}

mx_propagator *mx_propagator_create(const mx_system *system, const bool *is_discrete, double cutoff,
                                    double slack) {
    mx_propagator *self = mx_allocate(1, sizeof *self);
    size_t nodes = (size_t)system->graph.count, rows = (size_t)system->row_count + 1;
    *self = (mx_propagator){.graph = &system->graph,
                            .is_discrete = is_discrete,
                            .rounding = slack > 0 ? ROUNDING : 0,
                            .row_count = (int)rows,
                            .rows = mx_allocate(rows, sizeof *self->rows),
                            .ranges = mx_allocate(3 * nodes + 3, sizeof(mx_bounds)),
                            .partial = mx_allocate(2 * nodes + rows, sizeof(bool)),
                            .queue = mx_allocate(rows, sizeof(int))};
    self->wanted = self->ranges + nodes, self->implied = self->wanted + nodes;
    self->needed = self->partial + nodes, self->queued = self->needed + nodes;
    for (int i = 0; i < system->row_count; i++) {
        mx_bounds bounds = system->rows[i].bounds;
        self->rows[i] = (mx_system_row){system->rows[i].node, {bounds.lower - slack, bounds.upper + slack}};
    }
    /* Even without a cutoff, the objective must be defined. */
    double limit = isfinite(cutoff) ? cutoff + slack * fmax(1, fabs(cutoff)) : INFINITY;
    self->rows[system->row_count] = (mx_system_row){system->objective, {-INFINITY, limit}};
    memcpy(self->ranges, system->bounds, (size_t)system->graph.variable_count * sizeof(mx_bounds));
    list_nodes(self);
    list_rows(self);
    return self;
}

void mx_propagator_free(mx_propagator *propagator) {
    if (!propagator)
        return;
    void *blocks[] = {propagator->rows,    propagator->first_node, propagator->nodes,   propagator->first_row,
                      propagator->rows_of, propagator->ranges,     propagator->partial, propagator->queue};
    for (size_t k = 0; k < MX_COUNT_OF(blocks); k++)
        free(blocks[k]);
    mx_bytes_free(&propagator->trail);
    free(propagator);
}

static void enqueue(mx_propagator *self, int row) {
    if (self->queued[row])
        return;
    self->queued[row] = true;
    int place = self->head + self->waiting++;
    self->queue[place < self->row_count ? place : place - self->row_count] = row;
}

static int dequeue(mx_propagator *self) {
    int row = self->queue[self->head];
    self->head = self->head + 1 < self->row_count ? self->head + 1 : 0;
    self->waiting--;
    self->queued[row] = false;
    return row;
}

static bool conflicts(mx_bounds met) {
    return met.lower > met.upper &&
           (isinf(met.lower - met.upper) || met.lower - met.upper > CROSSING * (1 + fabs(met.lower)));
}

static bool has_moved(double from, double to, double width) {
    return from != to &&
           (isinf(from) || fabs(to - from) > WORTH_PASSING_ON * (isinf(width) ? fmax(1, fabs(from)) : width));
}

/* Below a half, or else halving a range of large integers would not narrow it. */
static double whole_tolerance(double bound) {
    double tolerance = WHOLE * (1 + fabs(bound));
    return tolerance < 0.25 ? tolerance : 0.25;
}

static bool tighten(mx_propagator *self, int variable, mx_bounds wanted, bool pass_on) {
    mx_bounds before = self->ranges[variable];
    if (mx_bounds_hold(wanted, before))
        return true;
    if (self->is_discrete && self->is_discrete[variable])
        wanted = (mx_bounds){ceil(wanted.lower - whole_tolerance(wanted.lower)),
                             floor(wanted.upper + whole_tolerance(wanted.upper))};
    mx_bounds after = mx_bounds_meet(before, wanted);
    if (conflicts(after))
        return false;
    if (after.lower > after.upper)
        after.lower = after.upper = mx_bounds_clamp(before, after.lower);
    *(change *)mx_bytes_extend(&self->trail, sizeof(change)) = (change){variable, before};
    self->ranges[variable] = after;
    double width = before.upper - before.lower;
    if (pass_on || has_moved(before.lower, after.lower, width) || has_moved(before.upper, after.upper, width))
        for (int k = self->first_row[variable]; k < self->first_row[variable + 1]; k++)
            enqueue(self, self->rows_of[k]);
    return true;
}

static bool pass_down(mx_propagator *self, int node) {
    mx_bounds wanted = self->wanted[node];
    if (conflicts(mx_bounds_meet(wanted, self->ranges[node])))
        return false;
    if (wanted.lower > wanted.upper || (!self->partial[node] && mx_bounds_hold(wanted, self->ranges[node])))
        return true;
    const mx_operand *operands = mx_graph_operands(self->graph, node);
    int count = mx_range_backward(self->graph, node, self->ranges, wanted, self->rounding, self->implied);
    self->work += (uint64_t)count;
    for (int k = 0; k < count; k++) {
        int operand = operands[k].node;
        self->wanted[operand] = mx_bounds_meet(self->wanted[operand], self->implied[k]);
        self->needed[operand] = true;
    }
    return true;
}

static bool revise(mx_propagator *self, int row) {
    const int *nodes = self->nodes + self->first_node[row];
    int count = self->first_node[row + 1] - self->first_node[row], variables = self->graph->variable_count;
    self->work += (uint64_t)count + 1;
    for (int k = 0; k < count; k++) {
        if (nodes[k] >= variables)
            mx_range_forward(self->graph, nodes[k], self->ranges, self->partial);
        self->wanted[nodes[k]] = MX_UNBOUNDED;
        self->needed[nodes[k]] = false;
    }
    int top = nodes[count - 1];
    if (!self->partial[top] && mx_bounds_hold(self->rows[row].bounds, self->ranges[top]))
        return true;
    self->wanted[top] = self->rows[row].bounds;
    self->needed[top] = true;
    for (int k = count - 1; k >= 0; k--) {
        int node = nodes[k];
        if (self->needed[node] &&
            !(node < variables ? tighten(self, node, self->wanted[node], false) : pass_down(self, node)))
            return false;
    }
    return true;
}

static bool settle(mx_propagator *self, bool possible) {
    for (int visits = VISITS_PER_ROW * self->row_count + SPARE_VISITS; self->waiting > 0; visits--) {
        int row = dequeue(self);
        possible = possible && (visits <= 0 || revise(self, row));
    }
    return possible;
}

bool mx_propagator_start(mx_propagator *propagator) {
    bool possible = true;
    for (int j = 0; j < propagator->graph->variable_count; j++)
        possible = possible && propagator->ranges[j].lower <= propagator->ranges[j].upper;
    for (int i = 0; i < propagator->row_count; i++)
        enqueue(propagator, i);
    return settle(propagator, possible);
}

bool mx_propagator_narrow(mx_propagator *propagator, int variable, mx_bounds bounds) {
    return settle(propagator, tighten(propagator, variable, bounds, true));
}

size_t mx_propagator_mark(const mx_propagator *propagator) {
    return propagator->trail.size;
}

void mx_propagator_undo(mx_propagator *propagator, size_t mark) {
    while (propagator->trail.size > mark) {
        propagator->trail.size -= sizeof(change);
        const change *last = (const change *)(propagator->trail.data + propagator->trail.size);
        propagator->ranges[last->variable] = last->before;
    }
}

const mx_bounds *mx_propagator_ranges(const mx_propagator *propagator) {
    return propagator->ranges;
}

uint64_t mx_propagator_work(const mx_propagator *propagator) {
    return propagator->work;
}
