#include "nlp/gdp/algebra/expression.h"

#include <stdlib.h>

#include "core/base/memory.h"

static const mx_expr *keep(mx_expr node) {
    mx_expr *kept = mx_allocate(1, sizeof *kept);
    *kept = node;
    kept->older = node.pool->newest;
    node.pool->newest = kept;
    return kept;
}

void mx_expr_pool_free(mx_expr_pool *pool) {
    while (pool->newest) {
        mx_expr *node = pool->newest;
        pool->newest = node->older;
        if (node->variable)
            free(node->variable->name);
        free(node->variable);
        free(node);
    }
}

const mx_expr *mx_expr_constant(mx_expr_pool *pool, double value) {
    return keep((mx_expr){.kind = MX_EXPR_CONSTANT, .value = value, .range = {value, value}, .pool = pool});
}

const mx_expr *mx_expr_variable(mx_expr_pool *pool, mx_variable *variable, double lower, double upper) {
    return keep(
        (mx_expr){.kind = MX_EXPR_VARIABLE, .variable = variable, .range = {lower, upper}, .pool = pool});
}

static double apply(mx_expr_kind kind, double a, double b) {
    switch (kind) {
    case MX_EXPR_ADD:
        return a + b;
    case MX_EXPR_SUBTRACT:
        return a - b;
    case MX_EXPR_MULTIPLY:
        return a * b;
    case MX_EXPR_DIVIDE:
        return a / b;
    case MX_EXPR_LOG:
        return log(a);
    case MX_EXPR_EXP:
        return exp(a);
    default:
        return a * a;
    }
}

static mx_interval enclose(mx_expr_kind kind, mx_interval a, mx_interval b) {
    switch (kind) {
    case MX_EXPR_ADD:
        return mx_interval_add(a, b);
    case MX_EXPR_SUBTRACT:
        return mx_interval_subtract(a, b);
    case MX_EXPR_MULTIPLY:
        return mx_interval_multiply(a, b);
    case MX_EXPR_DIVIDE:
        return mx_interval_divide(a, b);
    case MX_EXPR_LOG:
        return mx_interval_log(a);
    case MX_EXPR_EXP:
        return mx_interval_exp(a);
    default:
        return (mx_interval){0, mx_interval_multiply(a, a).hi};
    }
}

static bool equals(const mx_expr *a, double value) {
    return a->kind == MX_EXPR_CONSTANT && a->value == value;
}

static const mx_expr *combine(mx_expr_kind kind, const mx_expr *a, const mx_expr *b) {
    const mx_expr *second = b ? b : a;
    if (a->kind == MX_EXPR_CONSTANT && second->kind == MX_EXPR_CONSTANT)
        return mx_expr_constant(a->pool, apply(kind, a->value, second->value));
    return keep((mx_expr){.kind = kind,
                          .left = a,
                          .right = b,
                          .range = enclose(kind, a->range, second->range),
                          .pool = a->pool});
}

const mx_expr *mx_expr_add(const mx_expr *a, const mx_expr *b) {
    return equals(a, 0) ? b : equals(b, 0) ? a : combine(MX_EXPR_ADD, a, b);
}

const mx_expr *mx_expr_subtract(const mx_expr *a, const mx_expr *b) {
    return equals(b, 0) ? a : combine(MX_EXPR_SUBTRACT, a, b);
}

const mx_expr *mx_expr_multiply(const mx_expr *a, const mx_expr *b) {
    if (equals(a, 0) || equals(b, 1))
        return a;
    if (equals(b, 0) || equals(a, 1))
        return b;
    return b->kind == MX_EXPR_CONSTANT ? combine(MX_EXPR_MULTIPLY, b, a) : combine(MX_EXPR_MULTIPLY, a, b);
}

const mx_expr *mx_expr_divide(const mx_expr *a, const mx_expr *b) {
    return equals(a, 0) || equals(b, 1) ? a : combine(MX_EXPR_DIVIDE, a, b);
}

const mx_expr *mx_expr_log(const mx_expr *a) {
    return combine(MX_EXPR_LOG, a, NULL);
}

const mx_expr *mx_expr_exp(const mx_expr *a) {
    return combine(MX_EXPR_EXP, a, NULL);
}

const mx_expr *mx_expr_square(const mx_expr *a) {
    return combine(MX_EXPR_SQUARE, a, NULL);
}

const mx_expr *mx_expr_scale(double factor, const mx_expr *a) {
    return mx_expr_multiply(mx_expr_constant(a->pool, factor), a);
}

const mx_expr *mx_expr_shift(const mx_expr *a, double offset) {
    return mx_expr_add(a, mx_expr_constant(a->pool, offset));
}

const mx_expr *mx_expr_accumulate(const mx_expr *sum, double factor, const mx_expr *a) {
    return factor == 0 ? sum : mx_expr_add(sum, mx_expr_scale(factor, a));
}

const mx_expr *mx_expr_complement(const mx_expr *a) {
    return mx_expr_subtract(mx_expr_constant(a->pool, 1), a);
}

const mx_expr *mx_expr_within(const mx_expr *a, double lower, double upper) {
    if (!a->left)
        return a;
    mx_expr narrowed = *a;
    narrowed.range = mx_interval_intersect(a->range, (mx_interval){lower, upper});
    return keep(narrowed);
}

const mx_expr *mx_expr_substitute(const mx_expr *a, const mx_expr *const *replacements) {
    if (!a->left)
        return a->variable ? replacements[a->variable->number] : a;
    const mx_expr *left = mx_expr_substitute(a->left, replacements);
    return combine(a->kind, left, a->right ? mx_expr_substitute(a->right, replacements) : NULL);
}

void mx_expr_find_variables(const mx_expr *a, const mx_expr **found) {
    for (; a->left; a = a->left)
        if (a->right)
            mx_expr_find_variables(a->right, found);
    if (a->variable)
        found[a->variable->number] = a;
}

double mx_expr_evaluate(const mx_expr *a, const double *point) {
    if (!a->left)
        return a->variable ? point[a->variable->column] : a->value;
    return apply(a->kind, mx_expr_evaluate(a->left, point), a->right ? mx_expr_evaluate(a->right, point) : 0);
}
