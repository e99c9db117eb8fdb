/* A mixed-integer nonlinear program with a linear objective. Binaries appear in linear terms only. */
#ifndef MX_NLP_GDP_ALGEBRA_PROGRAM_H
#define MX_NLP_GDP_ALGEBRA_PROGRAM_H

#include "nlp/gdp/algebra/expression.h"
#include "nlp/gdp/gdp.h"

typedef struct {
    double coefficient;
    const mx_expr *factor;
} mx_program_term;

/* An expression as a flat sum. Each variable is in at most one linear term. */
typedef struct {
    double constant;
    int linear_count, nonlinear_count;
    mx_program_term *linear, *nonlinear;
} mx_sum;

mx_sum mx_sum_flatten(const mx_expr *expression);
void mx_sum_free(mx_sum *sum);
double mx_sum_evaluate(const mx_sum *sum, const double *point);

typedef enum { MX_AT_MOST, MX_EQUAL, MX_AT_LEAST } mx_relation;

/* body (relation) 0 */
typedef struct {
    char *name;
    mx_sum body;
    mx_relation relation;
} mx_program_row;

/* It must not move once it holds an expression. Names are of ASCII letters, digits and underscores. */
typedef struct {
    mx_expr_pool pool;
    int variable_count, row_count;
    const mx_expr **variables; /* by number */
    mx_program_row *rows;
    mx_sum objective;
    bool maximize;

    /* Set by mx_program_finish. */
    const mx_expr **columns;
    int nonlinear_variable_count, binary_count, nonlinear_row_count;
} mx_program;

void mx_program_free(mx_program *program);

/* Each of these takes its name, which must come from mx_format. */
const mx_expr *mx_program_variable(mx_program *program, char *name, double lower, double upper);
const mx_expr *mx_program_binary(mx_program *program, char *name);
void mx_program_require(mx_program *program, char *name, const mx_expr *left, mx_relation relation,
                        const mx_expr *right);
void mx_program_compare(mx_program *program, char *name, const mx_expr *left, mx_relation relation,
                        double right);
/* A variable, and the equation that ties it to its definition. */
const mx_expr *mx_program_define(mx_program *program, char *name, const mx_expr *definition,
                                 mx_interval bounds);

/* Puts everything in the order of an .nl file: nonlinear rows and variables first, and binaries last. */
void mx_program_finish(mx_program *program);

mx_gdp_dimensions mx_program_dimensions(const mx_program *program);

/* Sets each variable that has a definition from those that have none. */
void mx_program_complete(const mx_program *program, double *point);

/* 0 within the bounds, and infinite for a value that is not finite. */
double mx_distance_outside(double value, double lower, double upper);
/* How far a row is from holding; infinite where it is undefined. */
double mx_program_row_violation(const mx_program_row *row, const double *point);
#endif
