/* A scalar GAMS model, with the variables, rows and names of the .nl file. */
#include "core/limits.h"
#include "nlp/gdp/algebra/export.h"

#include <stdlib.h>
#include <string.h>

enum { WRAP_COLUMN = 90 };

/* Continuation lines are indented, because * or $ in the first column would end the statement. */
typedef struct {
    FILE *stream;
    size_t column;
} line;

static void put(line *out, const char *text) {
    fputs(text, out->stream);
    out->column += strlen(text);
}

static void put_operator(line *out, const char *text) {
    if (out->column > WRAP_COLUMN) {
        fputs("\n   ", out->stream);
        out->column = 3;
    }
    put(out, text);
}

typedef enum { SUM_LEVEL, PRODUCT_LEVEL, ATOM_LEVEL } precedence;

static precedence precedence_of(const mx_expr *a) {
    if (a->kind == MX_EXPR_ADD || a->kind == MX_EXPR_SUBTRACT ||
        (a->kind == MX_EXPR_CONSTANT && a->value < 0))
        return SUM_LEVEL;
    return a->right ? PRODUCT_LEVEL : ATOM_LEVEL;
}

static void put_expression(line *out, const mx_expr *a, precedence needed) {
    static const char *const spellings[] = {
        [MX_EXPR_ADD] = " + ",  [MX_EXPR_SUBTRACT] = " - ", [MX_EXPR_MULTIPLY] = "*", [MX_EXPR_DIVIDE] = "/",
        [MX_EXPR_LOG] = "log(", [MX_EXPR_EXP] = "exp(",     [MX_EXPR_SQUARE] = "sqr("};
    precedence own = precedence_of(a);
    put(out, own < needed ? "(" : "");
    if (!a->left) {
        put(out, a->variable ? a->variable->name : mx_gdp_spell(a->value).text);
    } else if (!a->right) {
        put(out, spellings[a->kind]);
        put_expression(out, a->left, SUM_LEVEL);
        put(out, ")");
    } else {
        put_expression(out, a->left, own);
        put_operator(out, spellings[a->kind]);
        put_expression(out, a->right, own == SUM_LEVEL ? PRODUCT_LEVEL : ATOM_LEVEL);
    }
    put(out, own < needed ? ")" : "");
}

static void put_sum(line *out, const mx_sum *sum) {
    int count = sum->linear_count + sum->nonlinear_count;
    put(out, count == 0 ? "0" : "");
    for (int t = 0; t < count; t++) {
        mx_program_term term = t < sum->linear_count ? sum->linear[t] : sum->nonlinear[t - sum->linear_count];
        if (t > 0)
            put_operator(out, term.coefficient < 0 ? " - " : " + ");
        else if (term.coefficient < 0)
            put(out, "-");
        if (fabs(term.coefficient) != 1) {
            put(out, mx_gdp_spell(fabs(term.coefficient)).text);
            put(out, "*");
        }
        put_expression(out, term.factor, PRODUCT_LEVEL);
    }
}

/* A user's name goes only into comments, as printable ASCII with nothing that GAMS would substitute. */
static void write_name(const char *name, FILE *stream) {
    for (; *name; name++)
        fputc(*name >= ' ' && *name <= '~' && *name != '%' ? *name : '?', stream);
    fputc('\n', stream);
}

static void write_legend(const mx_gdp_model *model, FILE *stream) {
    const mx_study *study = model->study;
    fprintf(stream, "* Written by mixenum: %s, %s model at %g K, %s formulation, %d to %d solvents.\n",
            study->problem->name, mx_model_names[study->model], study->temperature,
            mx_gdp_formulation_names[model->variant.formulation], model->variant.min_size,
            model->variant.max_size);
    fprintf(stream, "* The products are %s.\n", mx_gdp_products_names[model->variant.products]);
    if (model->objective_scale)
        fprintf(stream, "* For the sake of scaling, this model's objective is %s of the study's.\n",
                model->objective_scale);
    if (model->problem->looseness)
        fprintf(stream, "* %s\n", model->problem->looseness);
    if (mx_gdp_replaces_stability(study))
        fputs("* Pairwise miscibility stands in for the study's tangent-plane test.\n", stream);
    fputs(
        "* y<i>_s<j> puts solvent j in slot i, size<n> chooses n solvents, and x_ is a mole fraction.\n"
        "* r, q and p are volume, area and combinatorial size, and u is q/r; e<k> is the area of main group\n"
        "* k, and b<k> the sum over m of e<m> psi(m, k). off_ is a row's value in the big-M formulation, "
        "and\n"
        "* nu<n>_ a variable's copy for size n in the hull. mixenum's docs/theory/formulations.md has the "
        "equations.\n*\n",
        stream);
    for (int i = 0; i < study->fixed_count; i++) {
        fprintf(stream, "* fixed%d: ", i + 1);
        write_name(study->fixed[i].name, stream);
    }
    for (int s = 0; s < study->solvent_count; s++) {
        fprintf(stream, "* s%d%s: ", s + 1,
                mx_compounds_candidate(model->compounds, s) < 0 ? " (left out: missing parameters)" : "");
        write_name(study->solvents[s].compound.name, stream);
    }
    for (int i = 0; i < study->limit_count; i++) {
        char *name = mx_limit_name(study, &study->limits[i]);
        fprintf(stream, "* limit%d: ", i + 1);
        write_name(name, stream);
        free(name);
    }
    fputs("\n$offDigit\n", stream);
}

static void declare_variables(const mx_program *program, bool binary, FILE *stream) {
    fputs(binary ? "\nBinary Variables" : "\nVariables\n    objective", stream);
    for (int j = 0; j < program->variable_count; j++)
        if (program->variables[j]->variable->binary == binary)
            fprintf(stream, "\n    %s", program->variables[j]->variable->name);
    fputs(";\n", stream);
}

static void write_values(const mx_expr *variable, const double *point, FILE *stream) {
    const char *name = variable->variable->name;
    if (!variable->variable->binary)
        fprintf(stream, "%s.lo = %s; ", name, mx_gdp_spell(variable->range.lo).text);
    if (!variable->variable->binary && isfinite(variable->range.hi))
        fprintf(stream, "%s.up = %s; ", name, mx_gdp_spell(variable->range.hi).text);
    fprintf(stream, "%s.l = %s;\n", name, mx_gdp_spell(mx_expr_evaluate(variable, point)).text);
}

static void write_equation(const char *name, const mx_sum *body, const char *relation, const char *right,
                           FILE *stream) {
    line out = {stream, 0};
    put(&out, "eq_");
    put(&out, name);
    put(&out, ".. ");
    put_sum(&out, body);
    put_operator(&out, relation);
    fprintf(stream, "%s;\n", right);
}

void mx_gdp_write_gams(const mx_gdp_model *model, const double *point, FILE *stream) {
    static const char *const relations[] = {
        [MX_AT_MOST] = " =l= ", [MX_EQUAL] = " =e= ", [MX_AT_LEAST] = " =g= "};
    const mx_program *program = &model->program;
    write_legend(model, stream);
    declare_variables(program, true, stream);
    declare_variables(program, false, stream);

    fputs("\nEquations\n    eq_objective", stream);
    for (int i = 0; i < program->row_count; i++)
        fprintf(stream, "\n    eq_%s", program->rows[i].name);
    fputs(";\n\n", stream);
    write_equation("objective", &program->objective, relations[MX_EQUAL], "objective", stream);
    for (int i = 0; i < program->row_count; i++) {
        const mx_program_row *row = &program->rows[i];
        fputs(i == 0                              ? "\n* Nonlinear equations\n"
              : i == program->nonlinear_row_count ? "\n* Linear equations\n"
                                                  : "",
              stream);
        write_equation(row->name, &row->body, relations[row->relation],
                       mx_gdp_spell(-row->body.constant).text, stream);
    }

    fputs("\n* Bounds and initial values\n", stream);
    for (int j = 0; j < program->variable_count; j++)
        write_values(program->variables[j], point, stream);
    fprintf(stream, "objective.l = %s;\n", mx_gdp_spell(mx_sum_evaluate(&program->objective, point)).text);
    fprintf(stream, "\nModel blend /all/;\noption optcr = 1e-4;\nSolve blend using MINLP %s objective;\n",
            program->maximize ? "maximizing" : "minimizing");
}
