#include "nlp/gdp/algebra/program.h"

#include <stdlib.h>

#include "core/base/memory.h"

/* Arrays double when their count is a power of two, and so need no capacity. */
static void *make_room(void *array, int count, size_t size) {
    return count & (count - 1) ? array : mx_reallocate(array, count ? 2 * (size_t)count : 1, size);
}

static void append_term(mx_program_term **terms, int *count, mx_program_term term) {
    *terms = make_room(*terms, *count, sizeof term);
    (*terms)[(*count)++] = term;
}

static void collect(mx_sum *sum, double coefficient, const mx_expr *a) {
    if (a->kind == MX_EXPR_CONSTANT) {
        sum->constant += coefficient * a->value;
    } else if (a->kind == MX_EXPR_VARIABLE) {
        append_term(&sum->linear, &sum->linear_count, (mx_program_term){coefficient, a});
    } else if (a->kind == MX_EXPR_ADD || a->kind == MX_EXPR_SUBTRACT) {
        collect(sum, coefficient, a->left);
        collect(sum, a->kind == MX_EXPR_ADD ? coefficient : -coefficient, a->right);
    } else if (a->kind == MX_EXPR_MULTIPLY && a->left->kind == MX_EXPR_CONSTANT) {
        collect(sum, coefficient * a->left->value, a->right);
    } else {
        append_term(&sum->nonlinear, &sum->nonlinear_count, (mx_program_term){coefficient, a});
    }
}

static int by_variable(const void *a, const void *b) {
    return ((const mx_program_term *)a)->factor->variable->number -
           ((const mx_program_term *)b)->factor->variable->number;
}

static void merge_linear_terms(mx_sum *sum) {
    if (sum->linear_count > 1)
        qsort(sum->linear, (size_t)sum->linear_count, sizeof *sum->linear, by_variable);
    int kept = 0;
    for (int i = 0; i < sum->linear_count;) {
        mx_program_term merged = {0, sum->linear[i].factor};
        for (; i < sum->linear_count && sum->linear[i].factor == merged.factor; i++)
            merged.coefficient += sum->linear[i].coefficient;
        if (merged.coefficient != 0)
            sum->linear[kept++] = merged;
    }
    sum->linear_count = kept;
}

mx_sum mx_sum_flatten(const mx_expr *expression) {
    mx_sum sum = {0};
    collect(&sum, 1, expression);
    merge_linear_terms(&sum);
    return sum;
}

void mx_sum_free(mx_sum *sum) {
    free(sum->linear);
    free(sum->nonlinear);
}

double mx_sum_evaluate(const mx_sum *sum, const double *point) {
    double value = sum->constant;
    for (int i = 0; i < sum->linear_count; i++)
        value += sum->linear[i].coefficient * mx_expr_evaluate(sum->linear[i].factor, point);
    for (int i = 0; i < sum->nonlinear_count; i++)
        value += sum->nonlinear[i].coefficient * mx_expr_evaluate(sum->nonlinear[i].factor, point);
    return value;
}

void mx_program_free(mx_program *program) {
    for (int i = 0; i < program->row_count; i++) {
        free(program->rows[i].name);
        mx_sum_free(&program->rows[i].body);
    }
    mx_sum_free(&program->objective);
    free(program->rows);
    free(program->variables);
    free(program->columns);
    mx_expr_pool_free(&program->pool);
}

const mx_expr *mx_program_variable(mx_program *program, char *name, double lower, double upper) {
    int number = program->variable_count++;
    mx_variable *variable = mx_allocate(1, sizeof *variable);
    *variable = (mx_variable){.name = name, .number = number, .column = number};
    program->variables = make_room(program->variables, number, sizeof(const mx_expr *));
    return program->variables[number] = mx_expr_variable(&program->pool, variable, lower, upper);
}

const mx_expr *mx_program_binary(mx_program *program, char *name) {
    const mx_expr *binary = mx_program_variable(program, name, 0, 1);
    binary->variable->binary = true;
    return binary;
}

void mx_program_require(mx_program *program, char *name, const mx_expr *left, mx_relation relation,
                        const mx_expr *right) {
    program->rows = make_room(program->rows, program->row_count, sizeof *program->rows);
    program->rows[program->row_count++] =
        (mx_program_row){name, mx_sum_flatten(mx_expr_subtract(left, right)), relation};
}

void mx_program_compare(mx_program *program, char *name, const mx_expr *left, mx_relation relation,
                        double right) {
    mx_program_require(program, name, left, relation, mx_expr_constant(&program->pool, right));
}

const mx_expr *mx_program_define(mx_program *program, char *name, const mx_expr *definition,
                                 mx_interval bounds) {
    const mx_expr *defined = mx_program_variable(program, name, bounds.lo, bounds.hi);
    defined->variable->definition = definition;
    mx_program_require(program, mx_format("define_%s", name), defined, MX_EQUAL, definition);
    return defined;
}

static void order_rows(mx_program *program) {
    mx_program_row *ordered = mx_allocate((size_t)program->row_count, sizeof *ordered);
    int count = 0;
    for (int i = 0; i < program->row_count; i++)
        if (program->rows[i].body.nonlinear_count > 0)
            ordered[count++] = program->rows[i];
    program->nonlinear_row_count = count;
    for (int i = 0; i < program->row_count; i++)
        if (program->rows[i].body.nonlinear_count == 0)
            ordered[count++] = program->rows[i];
    free(program->rows);
    program->rows = ordered;
}

static void order_variables(mx_program *program) {
    const mx_expr **nonlinear = mx_allocate((size_t)program->variable_count, sizeof(const mx_expr *));
    for (int i = 0; i < program->nonlinear_row_count; i++)
        for (int t = 0; t < program->rows[i].body.nonlinear_count; t++)
            mx_expr_find_variables(program->rows[i].body.nonlinear[t].factor, nonlinear);

    enum { NONLINEAR, LINEAR, BINARY, KIND_COUNT };
    int counts[KIND_COUNT] = {0}, column = 0;
    program->columns = mx_allocate((size_t)program->variable_count, sizeof(const mx_expr *));
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        for (int i = 0; i < program->variable_count; i++) {
            mx_variable *variable = program->variables[i]->variable;
            if (kind != (variable->binary ? BINARY : nonlinear[i] ? NONLINEAR : LINEAR))
                continue;
            counts[kind]++;
            variable->column = column;
            program->columns[column++] = program->variables[i];
        }
    }
    program->nonlinear_variable_count = counts[NONLINEAR];
    program->binary_count = counts[BINARY];
    free(nonlinear);
}

void mx_program_finish(mx_program *program) {
    order_rows(program);
    order_variables(program);
}

mx_gdp_dimensions mx_program_dimensions(const mx_program *program) {
    return (mx_gdp_dimensions){.variables = program->variable_count,
                               .binaries = program->binary_count,
                               .constraints = program->row_count,
                               .nonlinear_constraints = program->nonlinear_row_count};
}

void mx_program_complete(const mx_program *program, double *point) {
    for (int i = 0; i < program->variable_count; i++) {
        const mx_variable *variable = program->variables[i]->variable;
        if (variable->definition)
            point[variable->column] = mx_expr_evaluate(variable->definition, point);
    }
}

double mx_distance_outside(double value, double lower, double upper) {
    return isfinite(value) ? fmax(0, fmax(lower - value, value - upper)) : INFINITY;
}

double mx_program_row_violation(const mx_program_row *row, const double *point) {
    return mx_distance_outside(mx_sum_evaluate(&row->body, point),
                               row->relation == MX_AT_MOST ? -INFINITY : 0,
                               row->relation == MX_AT_LEAST ? INFINITY : 0);
}
