#include "nlp/gdp/blend_limits.h"

#include "core/memory.h"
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
