#include "nlp/minlp/graph/graph.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/minlp/graph/functions.h"
#include "nlp/minlp/random.h"

enum { FIRST_CAPACITY = 64, SHORT_SUM = 16 };
/* Factors of one term that cancel to this share of their size leave only rounding. */
static const double CANCELLED = 1e-15;

static void push(mx_operand_list *list, mx_operand operand) {
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity;
        list->items = mx_reallocate(list->items, (size_t)list->capacity, sizeof *list->items);
    }
    list->items[list->count++] = operand;
}

static void clear(mx_operand_list *list) {
    if (!list->items)
        *list = (mx_operand_list){0, FIRST_CAPACITY, mx_allocate(FIRST_CAPACITY, sizeof *list->items)};
    list->count = 0;
}

static void clear_table(mx_graph *graph, int size) {
    if (size != graph->table_size)
        graph->table = mx_reallocate(graph->table, (size_t)size, sizeof *graph->table);
    graph->table_size = size;
    memset(graph->table, -1, (size_t)size * sizeof *graph->table);
}

void mx_graph_reset(mx_graph *graph, int variable_count) {
    if (graph->capacity <= variable_count) {
        graph->capacity = variable_count + FIRST_CAPACITY;
        graph->nodes = mx_reallocate(graph->nodes, (size_t)graph->capacity, sizeof *graph->nodes);
    }
    memset(graph->nodes, 0, (size_t)variable_count * sizeof *graph->nodes);
    graph->count = graph->variable_count = variable_count;
    clear(&graph->operands);
    clear(&graph->pending);
    clear_table(graph, graph->table_size ? graph->table_size : FIRST_CAPACITY);
}

void mx_graph_free(mx_graph *graph) {
    free(graph->nodes);
    free(graph->operands.items);
    free(graph->pending.items);
    free(graph->table);
    *graph = (mx_graph){0};
}

static uint64_t bits_of(double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

static bool is_same(const mx_graph *graph, int node, const mx_graph_node *other, const mx_operand *operands) {
    const mx_graph_node *known = &graph->nodes[node];
    const mx_operand *own = mx_graph_operands(graph, node);
    bool same = known->op == other->op && known->count == other->count &&
                bits_of(known->constant) == bits_of(other->constant);
    for (int k = 0; same && k < known->count; k++)
        same = own[k].node == operands[k].node && own[k].factor == operands[k].factor;
    return same;
}

/* The place in the table that holds such a node, or else is free for it. */
static int *find(const mx_graph *graph, const mx_graph_node *node, const mx_operand *operands) {
    uint64_t hash = mx_mix(node->op, bits_of(node->constant));
    for (int k = 0; k < node->count; k++)
        hash = mx_mix(hash + (uint64_t)operands[k].node, bits_of(operands[k].factor));
    for (;; hash++) {
        int *place = &graph->table[hash & (uint64_t)(graph->table_size - 1)];
        if (*place < 0 || is_same(graph, *place, node, operands))
            return place;
    }
}

static int intern(mx_graph *graph, mx_operator op, double constant, const mx_operand *operands, int count) {
    if (2 * (graph->count - graph->variable_count) >= graph->table_size) {
        clear_table(graph, 2 * graph->table_size);
        for (int i = graph->variable_count; i < graph->count; i++)
            *find(graph, &graph->nodes[i], mx_graph_operands(graph, i)) = i;
    }
    mx_graph_node node = {op, graph->operands.count, count, 0, constant + 0.0}; /* no negative zero */
    int *place = find(graph, &node, operands);
    if (*place >= 0)
        return *place;
    for (int k = 0; k < count; k++) {
        push(&graph->operands, operands[k]);
        if (graph->nodes[operands[k].node].depth >= node.depth)
            node.depth = graph->nodes[operands[k].node].depth + 1;
    }
    if (graph->count == graph->capacity) {
        graph->capacity *= 2;
        graph->nodes = mx_reallocate(graph->nodes, (size_t)graph->capacity, sizeof *graph->nodes);
    }
    graph->nodes[graph->count] = node;
    return *place = graph->count++;
}

mx_terms mx_graph_terms(const mx_graph *graph, int node, mx_operand *own) {
    if (graph->nodes[node].op == MX_OP_SUM)
        return (mx_terms){graph->nodes[node].count, mx_graph_operands(graph, node),
                          graph->nodes[node].constant};
    *own = (mx_operand){node, 1};
    return (mx_terms){1, own, 0};
}

bool mx_graph_is_linear(const mx_graph *graph, int node) {
    mx_operand own;
    mx_terms sum = mx_graph_terms(graph, node, &own);
    return sum.count == 0 || sum.terms[sum.count - 1].node < graph->variable_count;
}

mx_open_sum mx_sum_begin(const mx_graph *graph, double constant) {
    return (mx_open_sum){graph->pending.count, constant};
}

void mx_sum_add(mx_graph *graph, mx_open_sum *sum, double factor, int node) {
    mx_operand own;
    mx_terms added = mx_graph_terms(graph, node, &own);
    sum->constant += mx_times(factor, added.constant);
    for (int k = 0; k < added.count && factor != 0; k++)
        push(&graph->pending, (mx_operand){added.terms[k].node, factor * added.terms[k].factor});
}

static int by_node(const void *first, const void *second) {
    const mx_operand *a = first, *b = second;
    return a->node != b->node ? a->node - b->node : (a->factor > b->factor) - (a->factor < b->factor);
}

static void sort_terms(mx_operand *terms, int count) {
    if (count > SHORT_SUM) {
        qsort(terms, (size_t)count, sizeof *terms, by_node);
        return;
    }
    for (int i = 1, j; i < count; i++) {
        mx_operand moved = terms[i];
        for (j = i; j > 0 && terms[j - 1].node > moved.node; j--)
            terms[j] = terms[j - 1];
        terms[j] = moved;
    }
}

int mx_sum_end(mx_graph *graph, const mx_open_sum *sum) {
    mx_operand *terms = graph->pending.items + sum->first;
    int count = graph->pending.count - sum->first, kept = 0;
    graph->pending.count = sum->first;
    sort_terms(terms, count);
    for (int k = 0; k < count;) {
        mx_operand merged = {terms[k].node, 0};
        double size = 0;
        for (; k < count && terms[k].node == merged.node; k++) {
            merged.factor += terms[k].factor;
            size += fabs(terms[k].factor);
        }
        if (!isfinite(size))
            return mx_graph_constant(graph, NAN);
        if (fabs(merged.factor) > CANCELLED * size)
            terms[kept++] = merged;
    }
    if (kept == 1 && terms[0].factor == 1 && sum->constant == 0)
        return terms[0].node;
    return intern(graph, MX_OP_SUM, sum->constant, terms, isfinite(sum->constant) ? kept : 0);
}

int mx_graph_constant(mx_graph *graph, double value) {
    return intern(graph, MX_OP_SUM, value, graph->pending.items, 0);
}

int mx_graph_affine(mx_graph *graph, double factor, int node, double offset) {
    mx_open_sum sum = mx_sum_begin(graph, offset);
    mx_sum_add(graph, &sum, factor, node);
    return mx_sum_end(graph, &sum);
}

int mx_graph_combine(mx_graph *graph, int node, double factor, int other) {
    mx_open_sum sum = mx_sum_begin(graph, 0);
    mx_sum_add(graph, &sum, 1, node);
    mx_sum_add(graph, &sum, factor, other);
    return mx_sum_end(graph, &sum);
}

int mx_graph_power(mx_graph *graph, int base, double exponent) {
    if (mx_graph_is_constant(graph, base))
        return mx_graph_constant(graph,
                                 mx_function_value(MX_OP_POWER, exponent, &graph->nodes[base].constant));
    if (exponent == 0 || !isfinite(exponent))
        return mx_graph_constant(graph, exponent == 0 ? 1 : NAN);
    return exponent == 1 ? base : intern(graph, MX_OP_POWER, exponent, &(mx_operand){base, 1}, 1);
}

/* A node as a multiple of another. */
static mx_operand without_factor(const mx_graph *graph, int node) {
    const mx_graph_node *own = &graph->nodes[node];
    return own->op == MX_OP_SUM && own->count == 1 && own->constant == 0 ? *mx_graph_operands(graph, node)
                                                                         : (mx_operand){node, 1};
}

static bool is_number(const mx_graph *graph, int node) {
    return mx_graph_is_constant(graph, node) && isfinite(graph->nodes[node].constant);
}

static int multiply(mx_graph *graph, int left, int right) {
    if (is_number(graph, left))
        return mx_graph_affine(graph, graph->nodes[left].constant, right, 0);
    if (is_number(graph, right))
        return mx_graph_affine(graph, graph->nodes[right].constant, left, 0);
    mx_operand a = without_factor(graph, left), b = without_factor(graph, right);
    mx_operand pair[] = {{a.node < b.node ? a.node : b.node, 1}, {a.node < b.node ? b.node : a.node, 1}};
    int product =
        a.node == b.node ? mx_graph_power(graph, a.node, 2) : intern(graph, MX_OP_PRODUCT, 0, pair, 2);
    return mx_graph_affine(graph, a.factor * b.factor, product, 0);
}

static int divide(mx_graph *graph, int left, int right) {
    if (is_number(graph, left) || mx_graph_is_constant(graph, right))
        return multiply(graph, left, mx_graph_power(graph, right, -1));
    mx_operand a = without_factor(graph, left), b = without_factor(graph, right);
    int quotient = intern(graph, MX_OP_QUOTIENT, 0, (mx_operand[]){{a.node, 1}, {b.node, 1}}, 2);
    return mx_graph_affine(graph, a.factor / b.factor, quotient, 0);
}

int mx_graph_apply(mx_graph *graph, mx_operator op, const int *operands) {
    int count = mx_operator_arity(op), constants = 0;
    mx_operand listed[MX_MOST_OPERANDS] = {{0}};
    double values[MX_MOST_OPERANDS] = {0};
    for (int k = 0; k < count; k++) {
        listed[k] = (mx_operand){operands[k], 1};
        values[k] = graph->nodes[operands[k]].constant;
        constants += mx_graph_is_constant(graph, operands[k]);
    }
    if (constants == count)
        return mx_graph_constant(graph, mx_function_value(op, 0, values));
    if (op == MX_OP_PRODUCT || op == MX_OP_QUOTIENT)
        return (op == MX_OP_PRODUCT ? multiply : divide)(graph, operands[0], operands[1]);
    if (op == MX_OP_RAISE && mx_graph_is_constant(graph, operands[1]))
        return mx_graph_power(graph, operands[0], values[1]);
    if (op == MX_OP_RAISE && is_number(graph, operands[0]) && values[0] > 0)
        return mx_graph_apply(graph, MX_OP_EXP,
                              &(int){mx_graph_affine(graph, log(values[0]), operands[1], 0)});
    if (op == MX_OP_IF && is_number(graph, operands[0]))
        return operands[values[0] != 0 ? 1 : 2];
    return intern(graph, op, 0, listed, count);
}

static int copy(const mx_substitution *s, int node) {
    const mx_graph_node *own = &s->from->nodes[node];
    const mx_operand *operands = mx_graph_operands(s->from, node);
    if (own->op == MX_OP_VARIABLE)
        return !isnan(s->fixed[node])      ? mx_graph_constant(s->to, s->fixed[node])
               : s->definitions[node] >= 0 ? mx_graph_substitute(s, s->definitions[node])
                                           : node;
    if (own->op == MX_OP_SUM) {
        mx_open_sum sum = mx_sum_begin(s->to, own->constant);
        for (int k = 0; k < own->count; k++)
            mx_sum_add(s->to, &sum, operands[k].factor, mx_graph_substitute(s, operands[k].node));
        return mx_sum_end(s->to, &sum);
    }
    int copied[MX_MOST_OPERANDS] = {0};
    for (int k = 0; k < own->count; k++)
        copied[k] = mx_graph_substitute(s, operands[k].node);
    return own->op == MX_OP_POWER ? mx_graph_power(s->to, copied[0], own->constant)
                                  : mx_graph_apply(s->to, own->op, copied);
}

int mx_graph_substitute(const mx_substitution *substitution, int node) {
    if (substitution->copies[node] < 0)
        substitution->copies[node] = copy(substitution, node);
    return substitution->copies[node];
}

int mx_graph_list(const mx_graph *graph, int node, int *marks, int mark, int *list, int length) {
    if (marks[node] == mark)
        return length;
    marks[node] = mark;
    const mx_operand *operands = mx_graph_operands(graph, node);
    for (int k = 0; k < graph->nodes[node].count; k++)
        length = mx_graph_list(graph, operands[k].node, marks, mark, list, length);
    list[length] = node;
    return length + 1;
}
