#include "nlp/gdp/blend_limits.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "core/limits.h"
#include "nlp/gdp/products.h"

/* A used solvent's amount lies between its bounds times the solvents' total. Unused, it is 0 and meets both
 * rows. */
void mx_gdp_bound_solvents(mx_gdp_model *model, mx_gdp_liquid *liquid) {
    const mx_expr *fixed = model->zero;
    for (int i = 0; i < model->study->fixed_count; i++)
        fixed = mx_expr_add(fixed, liquid->fractions[i]);
    for (int c = 0; c < model->compounds->candidate_count; c++) {
        const mx_candidate *candidate = &model->compounds->candidates[c];
        const mx_solvent *solvent = &model->study->solvents[candidate->solvent];
        if (solvent->min_blend > 0)
            mx_program_require(&model->program, mx_format("min_blend_%s", candidate->tag),
                               mx_gdp_solvent_amount(model, liquid, c), MX_AT_LEAST,
                               mx_expr_scale(solvent->min_blend, mx_expr_subtract(model->used[c], fixed)));
        if (solvent->max_blend < 1)
            mx_program_require(&model->program, mx_format("max_blend_%s", candidate->tag),
                               mx_gdp_solvent_amount(model, liquid, c), MX_AT_MOST,
                               mx_expr_scale(solvent->max_blend, mx_expr_complement(fixed)));
    }
}

/* The amounts sum to at most 1, so the least coefficient is all that an unused solvent's bound must give way
 * by. */
void mx_gdp_limit_means(mx_gdp_model *model, mx_gdp_liquid *liquid) {
    const mx_compounds *compounds = model->compounds;
    double *coefficients = mx_allocate((size_t)compounds->candidate_count, sizeof *coefficients);
    for (int i = 0; i < model->study->limit_count; i++) {
        const mx_mean_limit *limit = &model->study->limits[i];
        int bounded = mx_compounds_candidate(compounds, limit->solvent);
        if (limit->solvent >= 0 && bounded < 0)
            continue;
        double least = 0;
        for (int c = 0; c < compounds->candidate_count; c++) {
            coefficients[c] = mx_limit_coefficient(model->study, limit, compounds->candidates[c].solvent);
            least = fmin(least, coefficients[c]);
        }
        if (least == 0)
            continue;
        char *name = mx_format("limit%d", i + 1);
        mx_program_require(
            &model->program, name, mx_gdp_solvent_sum(model, liquid, name, coefficients), MX_AT_LEAST,
            bounded < 0 ? model->zero : mx_expr_scale(least, mx_expr_complement(model->used[bounded])));
    }
    free(coefficients);
}
