#include "nlp/gdp/gdp.h"

#include <stddef.h>

#include "nlp/gdp/model.h"

/* Far above a solver's tolerance, and far below what another study's properties would give. */
static const double LINEAR_TOLERANCE = 1e-3;

/* The linear equations hold the solvents' properties, and so tell apart models of equal dimensions. */
static const mx_row *broken_linear_equation(const mx_program *program, const double *values) {
    for (int i = program->nonlinear_row_count; i < program->row_count; i++) {
        const mx_row *row = &program->rows[i];
        double scale = 1;
        for (int t = 0; t < row->body.linear_count; t++)
            scale = fmax(scale, fabs(row->body.linear[t].coefficient));
        if (row->relation == MX_EQUAL && mx_row_violation(row, values) > LINEAR_TOLERANCE * scale)
            return row;
    }
    return NULL;
}

static mx_code read_solution(const mx_gdp_model *model, const double *values, mx_gdp_decoded *decoded,
                             mx_error *error) {
    const char *formulation = mx_gdp_formulation_names[model->variant.formulation];
    const mx_row *broken = broken_linear_equation(&model->program, values);
    if (broken)
        return mx_fail(error, MX_BAD_INPUT,
                       "it has the dimensions of this study's %s model but breaks its equation %s: it is for "
                       "another study, or the solver found no feasible point",
                       formulation, broken->name);
    decoded->variant = model->variant;
    if (!mx_gdp_model_read(model, values, &decoded->record))
        return mx_fail(
            error, MX_BAD_INPUT,
            "its binaries choose no subset in the %s model: it may be a solution of the relaxation",
            formulation);
    return MX_OK;
}

mx_code mx_gdp_decode(const mx_study *study, int constraint_count, int variable_count, const double *values,
                      mx_gdp_decoded *decoded, mx_error *error) {
    mx_code code = mx_fail(error, MX_BAD_INPUT,
                           "no model of this study has %d variables and %d constraints; export the model "
                           "from the same study, with the same --set options",
                           variable_count, constraint_count);
    /* The widest range first, since it is the usual one. */
    for (int least = study->min_size; least <= study->max_size; least++) {
        for (int most = study->max_size; most >= least; most--) {
            int last = least == most ? MX_GDP_RESTRICTED : MX_GDP_HULL;
            for (int formulation = MX_GDP_BIG_M; formulation <= last; formulation++) {
                mx_gdp_model *model;
                mx_error unbuilt;
                if (mx_gdp_model_create(study, (mx_gdp_variant){(mx_gdp_formulation)formulation, least, most},
                                        &model, &unbuilt) != MX_OK)
                    continue;
                if (model->program.row_count == constraint_count &&
                    model->program.variable_count == variable_count)
                    code = read_solution(model, values, decoded, error);
                mx_gdp_model_free(model);
                if (code == MX_OK) {
                    error->message[0] = '\0';
                    return MX_OK;
                }
            }
        }
    }
    return code;
}
