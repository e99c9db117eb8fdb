#include "nlp/gdp/gdp.h"

#include <stddef.h>

#include "nlp/gdp/binaries.h"
#include "nlp/gdp/model.h"

enum { MOST_VARIANTS = 9 };

/* Far above a solver's tolerance, and far below what another study's properties would give. */
static const double LINEAR_TOLERANCE = 1e-3;

/* The linear equations hold the solvents' properties, and so tell apart models of equal dimensions. */
static const mx_program_row *broken_linear_equation(const mx_program *program, const double *values) {
    for (int i = program->nonlinear_row_count; i < program->row_count; i++) {
        const mx_program_row *row = &program->rows[i];
        double scale = 1;
        for (int t = 0; t < row->body.linear_count; t++)
            scale = fmax(scale, fabs(row->body.linear[t].coefficient));
        if (row->relation == MX_EQUAL && mx_program_row_violation(row, values) > LINEAR_TOLERANCE * scale)
            return row;
    }
    return NULL;
}

static mx_code read_solution(const mx_gdp_model *model, const double *values, mx_gdp_decoded *decoded,
                             mx_error *error) {
    const char *formulation = mx_gdp_formulation_names[model->variant.formulation];
    const mx_program_row *broken = broken_linear_equation(&model->program, values);
    if (broken)
        return mx_fail(error, MX_BAD_INPUT,
                       "it has the dimensions of this study's %s model but breaks its equation %s: it is for "
                       "another study, or the solver found no feasible point",
                       formulation, broken->name);

    if (!mx_gdp_model_read(model, values, &decoded->record))
        return mx_fail(
            error, MX_BAD_INPUT,
            "its binaries choose no subset in the %s model: it may be a solution of the relaxation",
            formulation);
    return MX_OK;
}

/* The models that a study has for one range of sizes, the usual ones first. */
static int list_variants(int least, int most, mx_gdp_variant *variants) {
    int count = 0, last = least == most ? MX_GDP_RESTRICTED : MX_GDP_HULL;
    for (int f = MX_GDP_BIG_M; f <= last; f++) {
        mx_gdp_formulation formulation = (mx_gdp_formulation)f;
        variants[count++] = (mx_gdp_variant){formulation, least, most, MX_GDP_SPLIT, MX_GDP_CURRENT};
        variants[count++] = (mx_gdp_variant){formulation, least, most, MX_GDP_SPLIT, MX_GDP_RELEASE_1_0};
        variants[count++] = (mx_gdp_variant){formulation, least, most, MX_GDP_BILINEAR, MX_GDP_CURRENT};
    }
    return count;
}

/* Spares the building of models that are far too large. */
static bool may_fit(mx_gdp_variant variant, int candidates, mx_gdp_dimensions wanted) {
    return variant.max_size * candidates <= wanted.variables &&
           (variant.products == MX_GDP_SPLIT ||
            mx_binaries_pairwise_rows(candidates, variant.max_size) <= wanted.constraints);
}

static mx_code try_variant(const mx_study *study, mx_gdp_variant variant, mx_gdp_dimensions wanted,
                           const double *values, mx_gdp_decoded *decoded, mx_error *error) {
    mx_gdp_model *model;
    mx_error unbuilt;
    mx_code code = MX_BAD_INPUT;
    if (mx_gdp_model_create(study, variant, &model, &unbuilt) == MX_OK &&
        model->program.row_count == wanted.constraints && model->program.variable_count == wanted.variables) {
        *decoded = (mx_gdp_decoded){.variant = variant};
        mx_record_reset(&decoded->record, MX_STATUS_INFEASIBLE);
        code = values ? read_solution(model, values, decoded, error) : MX_OK;
    }
    mx_gdp_model_free(model);
    return code;
}

mx_code mx_gdp_decode(const mx_study *study, int constraint_count, int variable_count, const double *values,
                      mx_gdp_decoded *decoded, mx_error *error) {
    mx_gdp_dimensions wanted = {.variables = variable_count, .constraints = constraint_count};
    mx_compounds *compounds = mx_compounds_create(study, study->temperature);
    int candidates = compounds->candidate_count;
    mx_compounds_free(compounds);
    *decoded = (mx_gdp_decoded){0};
    mx_fail(error, MX_BAD_INPUT,
            "no model of this study has %d variables and %d constraints; export the model "
            "from the same study, with the same --set options",
            variable_count, constraint_count);
    /* The widest range first, since it is the usual one. */
    for (int least = study->min_size; least <= study->max_size; least++) {
        for (int most = study->max_size; most >= least; most--) {
            mx_gdp_variant variants[MOST_VARIANTS];
            for (int i = 0, count = list_variants(least, most, variants); i < count; i++) {
                if (may_fit(variants[i], candidates, wanted) &&
                    try_variant(study, variants[i], wanted, values, decoded, error) == MX_OK) {
                    error->message[0] = '\0';
                    return MX_OK;
                }
            }
        }
    }
    return MX_BAD_INPUT;
}
