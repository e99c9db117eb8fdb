/* Algebraic expressions. They are immutable, share their operands, and live as long as their pool. */
#ifndef MX_NLP_GDP_ALGEBRA_EXPRESSION_H
#define MX_NLP_GDP_ALGEBRA_EXPRESSION_H

#include "nlp/bounds/arithmetic/interval.h"

typedef enum {
    MX_EXPR_CONSTANT,
    MX_EXPR_VARIABLE,
    MX_EXPR_ADD,
    MX_EXPR_SUBTRACT,
    MX_EXPR_MULTIPLY,
    MX_EXPR_DIVIDE,
    MX_EXPR_LOG,
    MX_EXPR_EXP,
    MX_EXPR_SQUARE,
} mx_expr_kind;

typedef struct mx_expr mx_expr;

typedef struct {
    mx_expr *newest;
} mx_expr_pool;

typedef struct {
    char *name;
    bool binary;
    int number;                /* in order of creation */
    int column;                /* where its value is in a point */
    const mx_expr *definition; /* its value at a feasible point, from earlier variables; may be NULL */
} mx_variable;

struct mx_expr {
    mx_expr_kind kind;
    const mx_expr *left, *right; /* a function has only the left, and a leaf neither */
    double value;                /* of a constant */
    mx_variable *variable;
    mx_interval range; /* a variable's bounds; otherwise it holds the value at every feasible point */
    mx_expr_pool *pool;
    mx_expr *older;
};

void mx_expr_pool_free(mx_expr_pool *pool);

const mx_expr *mx_expr_constant(mx_expr_pool *pool, double value);
/* Takes the variable and its name, which must come from malloc. */
const mx_expr *mx_expr_variable(mx_expr_pool *pool, mx_variable *variable, double lower, double upper);

/* These fold constants, and drop terms of 0 and factors of 1. */
const mx_expr *mx_expr_add(const mx_expr *a, const mx_expr *b);
const mx_expr *mx_expr_subtract(const mx_expr *a, const mx_expr *b);
const mx_expr *mx_expr_multiply(const mx_expr *a, const mx_expr *b);
const mx_expr *mx_expr_divide(const mx_expr *a, const mx_expr *b);
const mx_expr *mx_expr_log(const mx_expr *a);
const mx_expr *mx_expr_exp(const mx_expr *a);
const mx_expr *mx_expr_square(const mx_expr *a);
const mx_expr *mx_expr_scale(double factor, const mx_expr *a);
const mx_expr *mx_expr_shift(const mx_expr *a, double offset);
/* sum + factor a */
const mx_expr *mx_expr_accumulate(const mx_expr *sum, double factor, const mx_expr *a);
/* 1 - a */
const mx_expr *mx_expr_complement(const mx_expr *a);

/* The same expression with a range that the caller knows, and interval arithmetic would overestimate. */
const mx_expr *mx_expr_within(const mx_expr *a, double lower, double upper);

/* With replacements[number] in place of each variable. */
const mx_expr *mx_expr_substitute(const mx_expr *a, const mx_expr *const *replacements);

/* Sets found[number] to each variable in it. */
void mx_expr_find_variables(const mx_expr *a, const mx_expr **found);

double mx_expr_evaluate(const mx_expr *a, const double *point);

/* Where a point keeps a variable's value. */
static inline double *mx_expr_at(const mx_expr *variable, double *point) {
    return &point[variable->variable->column];
}

#endif
