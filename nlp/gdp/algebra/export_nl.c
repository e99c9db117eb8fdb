/* The text form of AMPL's .nl format, as in D. M. Gay, "Writing .nl Files". */
#include "nlp/gdp/algebra/export.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

mx_gdp_digits mx_gdp_spell(double number) {
    mx_gdp_digits digits;
    for (int precision = DBL_DIG; precision <= DBL_DECIMAL_DIG; precision++) {
        snprintf(digits.text, sizeof digits.text, "%.*g", precision, number == 0 ? 0 : number);
        if (strtod(digits.text, NULL) == number)
            break;
    }
    return digits;
}

static void write_expression(const mx_expr *a, FILE *stream) {
    static const int opcodes[] = {
        [MX_EXPR_ADD] = 0,    [MX_EXPR_SUBTRACT] = 1, [MX_EXPR_MULTIPLY] = 2, [MX_EXPR_DIVIDE] = 3,
        [MX_EXPR_SQUARE] = 5, [MX_EXPR_LOG] = 43,     [MX_EXPR_EXP] = 44};
    if (a->kind == MX_EXPR_CONSTANT) {
        fprintf(stream, "n%s\n", mx_gdp_spell(a->value).text);
    } else if (a->kind == MX_EXPR_VARIABLE) {
        fprintf(stream, "v%d\n", a->variable->column);
    } else {
        fprintf(stream, "o%d\n", opcodes[a->kind]);
        write_expression(a->left, stream);
        if (a->right)
            write_expression(a->right, stream);
        if (a->kind == MX_EXPR_SQUARE)
            fputs("n2\n", stream);
    }
}

static void write_nonlinear_part(const mx_sum *sum, FILE *stream) {
    if (sum->nonlinear_count == 0)
        fputs("n0\n", stream);
    else if (sum->nonlinear_count == 2)
        fputs("o0\n", stream);
    else if (sum->nonlinear_count > 2)
        fprintf(stream, "o54\n%d\n", sum->nonlinear_count);
    for (int t = 0; t < sum->nonlinear_count; t++) {
        if (sum->nonlinear[t].coefficient != 1)
            fprintf(stream, "o2\nn%s\n", mx_gdp_spell(sum->nonlinear[t].coefficient).text);
        write_expression(sum->nonlinear[t].factor, stream);
    }
}

/* Every variable of a row, by ascending column, with its coefficient in the linear part. */
typedef struct {
    int count;
    mx_program_term *terms;
} gradient;

static int by_column(const void *a, const void *b) {
    return ((const mx_program_term *)a)->factor->variable->column -
           ((const mx_program_term *)b)->factor->variable->column;
}

static gradient gradient_of(const mx_program *program, const mx_sum *sum) {
    int searched = sum->nonlinear_count > 0 ? program->variable_count : 0;
    const mx_expr **nonlinear = mx_allocate((size_t)searched + 1, sizeof(const mx_expr *));
    for (int t = 0; t < sum->nonlinear_count; t++)
        mx_expr_find_variables(sum->nonlinear[t].factor, nonlinear);

    gradient found = {0,
                      mx_allocate((size_t)sum->linear_count + (size_t)searched + 1, sizeof(mx_program_term))};
    for (int t = 0; t < sum->linear_count; t++) {
        found.terms[found.count++] = sum->linear[t];
        if (searched > 0)
            nonlinear[sum->linear[t].factor->variable->number] = NULL;
    }
    for (int number = 0; number < searched; number++)
        if (nonlinear[number])
            found.terms[found.count++] = (mx_program_term){0, nonlinear[number]};
    qsort(found.terms, (size_t)found.count, sizeof(mx_program_term), by_column);
    free(nonlinear);
    return found;
}

static void write_gradient(char segment, int index, gradient row, FILE *stream) {
    if (row.count > 0)
        fprintf(stream, "%c%d %d\n", segment, index, row.count);
    for (int t = 0; t < row.count; t++)
        fprintf(stream, "%d %s\n", row.terms[t].factor->variable->column,
                mx_gdp_spell(row.terms[t].coefficient).text);
}

static size_t longer(size_t length, const char *name) {
    return strlen(name) > length ? strlen(name) : length;
}

static void write_header(const mx_program *program, const gradient *rows, FILE *stream) {
    int equations = 0, nonzeros = 0;
    size_t row_name = strlen("objective"), column_name = 0;
    for (int i = 0; i < program->row_count; i++) {
        equations += program->rows[i].relation == MX_EQUAL;
        nonzeros += rows[i].count;
        row_name = longer(row_name, program->rows[i].name);
    }
    for (int j = 0; j < program->variable_count; j++)
        column_name = longer(column_name, program->columns[j]->variable->name);
    fputs("g3 1 1 0\t# written by mixenum\n", stream);
    fprintf(stream, " %d %d 1 0 %d\t# variables, constraints, objectives, ranges, equations\n",
            program->variable_count, program->row_count, equations);
    fprintf(stream, " %d 0\t# nonlinear constraints, objectives\n", program->nonlinear_row_count);
    fputs(" 0 0\t# network constraints\n", stream);
    fprintf(stream, " %d 0 0\t# nonlinear variables in constraints, objectives, both\n",
            program->nonlinear_variable_count);
    fputs(" 0 0 0 1\t# network variables, functions, arithmetic, flags\n", stream);
    fprintf(stream, " %d 0 0 0 0\t# binary, integer and nonlinear discrete variables\n",
            program->binary_count);
    fprintf(stream, " %d %d\t# nonzeros in the Jacobian, the gradient\n", nonzeros,
            program->objective.linear_count);
    fprintf(stream, " %zu %zu\t# longest names of constraints, variables\n", row_name, column_name);
    fputs(" 0 0 0 0 0\t# common expressions\n", stream);
}

static void write_bounds(const mx_program *program, FILE *stream) {
    static const int kinds[] = {[MX_AT_MOST] = 1, [MX_AT_LEAST] = 2, [MX_EQUAL] = 4};
    fputs("r\n", stream);
    for (int i = 0; i < program->row_count; i++)
        fprintf(stream, "%d %s\n", kinds[program->rows[i].relation],
                mx_gdp_spell(-program->rows[i].body.constant).text);
    fputs("b\n", stream);
    for (int j = 0; j < program->variable_count; j++) {
        mx_interval bounds = program->columns[j]->range;
        if (isinf(bounds.hi))
            fprintf(stream, "2 %s\n", mx_gdp_spell(bounds.lo).text);
        else
            fprintf(stream, "0 %s %s\n", mx_gdp_spell(bounds.lo).text, mx_gdp_spell(bounds.hi).text);
    }
}

static void write_jacobian(const mx_program *program, const gradient *rows, FILE *stream) {
    int *counts = mx_allocate((size_t)program->variable_count, sizeof *counts);
    for (int i = 0; i < program->row_count; i++)
        for (int t = 0; t < rows[i].count; t++)
            counts[rows[i].terms[t].factor->variable->column]++;
    fprintf(stream, "k%d\n", program->variable_count - 1);
    for (int j = 0, total = 0; j + 1 < program->variable_count; j++) {
        total += counts[j];
        fprintf(stream, "%d\n", total);
    }
    for (int i = 0; i < program->row_count; i++)
        write_gradient('J', i, rows[i], stream);
    free(counts);
}

void mx_gdp_write_nl(const mx_gdp_model *model, const double *point, FILE *stream) {
    const mx_program *program = &model->program;
    int count = program->row_count;
    gradient *rows = mx_allocate((size_t)count + 1, sizeof *rows); /* and the objective */
    for (int i = 0; i <= count; i++)
        rows[i] = gradient_of(program, i < count ? &program->rows[i].body : &program->objective);

    write_header(program, rows, stream);
    for (int i = 0; i < count; i++) {
        fprintf(stream, "C%d\n", i);
        write_nonlinear_part(&program->rows[i].body, stream);
    }
    fprintf(stream, "O0 %d\nn%s\n", program->maximize, mx_gdp_spell(program->objective.constant).text);
    fprintf(stream, "x%d\n", program->variable_count);
    for (int j = 0; j < program->variable_count; j++)
        fprintf(stream, "%d %s\n", j, mx_gdp_spell(point[j]).text);
    write_bounds(program, stream);
    write_jacobian(program, rows, stream);
    write_gradient('G', 0, rows[count], stream);

    for (int i = 0; i <= count; i++)
        free(rows[i].terms);
    free(rows);
}

void mx_gdp_write_columns(const mx_gdp_model *model, const double *point, FILE *stream) {
    (void)point;
    for (int j = 0; j < model->program.variable_count; j++)
        fprintf(stream, "%s\n", model->program.columns[j]->variable->name);
}

void mx_gdp_write_rows(const mx_gdp_model *model, const double *point, FILE *stream) {
    (void)point;
    for (int i = 0; i < model->program.row_count; i++)
        fprintf(stream, "%s\n", model->program.rows[i].name);
    fputs("objective\n", stream);
}
