#include "nlp/gdp/products.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/gdp/disjunction.h"
#include "nlp/gdp/release_1_0.h"

/* A variable for the value of the slot's solvent, unless all are equal. Takes the name. An empty slot has a
 * value too, so that its equations stay defined: the first candidate's, for which the bounds of ln gamma
 * hold. */
static const mx_expr *slot_value(mx_gdp_model *model, int slot, char *name, const double *values) {
    int count = model->compounds->candidate_count;
    mx_interval range = {INFINITY, -INFINITY};
    for (int c = 0; c < count; c++)
        range = mx_interval_hull(range, mx_interval_point(values[c]));
    if (range.lo == range.hi) {
        free(name);
        return mx_expr_shift(model->zero, range.lo);
    }
    double if_empty = slot < model->variant.min_size ? 0
                      : mx_gdp_is_release_1_0(model) ? range.lo
                                                     : values[0];
    const mx_expr *sum = mx_expr_shift(model->zero, if_empty);
    for (int c = 0; c < count; c++)
        sum = mx_expr_accumulate(sum, values[c] - if_empty, model->assigned[slot][c]);
    return mx_program_define(&model->program, name, sum, range);
}

static double *new_values(const mx_gdp_model *model) {
    return mx_allocate((size_t)model->compounds->candidate_count, sizeof(double));
}

const mx_expr *mx_gdp_slot_property(mx_gdp_model *model, mx_gdp_isotherm *isotherm, int slot, int property) {
    const mx_compounds *compounds = isotherm->compounds;
    property = mx_compounds_alias(compounds, property);
    const mx_expr **made = &isotherm->slots[slot].of[property];
    if (*made)
        return *made;
    double *values = new_values(model);
    for (int c = 0; c < compounds->candidate_count; c++)
        values[c] = compounds->candidates[c].properties[property];
    char *owner =
        mx_format("slot%d%s%s", slot + 1, isotherm->name ? "_" : "", isotherm->name ? isotherm->name : "");
    *made = slot_value(model, slot, mx_compounds_property_name(compounds, property, owner), values);
    free(owner);
    free(values);
    return *made;
}

static const mx_expr *slot_fraction(const mx_gdp_model *model, const mx_gdp_liquid *liquid, int slot) {
    return liquid->fractions[model->study->fixed_count + slot];
}

static const mx_expr **amounts_of(const mx_gdp_model *model, mx_gdp_liquid *liquid) {
    if (!liquid->amounts)
        liquid->amounts = mx_allocate((size_t)model->compounds->candidate_count, sizeof(const mx_expr *));
    return liquid->amounts;
}

void mx_gdp_split_slot(mx_gdp_model *model, mx_gdp_liquid *liquid, int slot) {
    mx_program *program = &model->program;
    const mx_expr **amounts = amounts_of(model, liquid), *fraction = slot_fraction(model, liquid, slot);
    /* A relaxation fills slots in part. The offset keeps the quotient defined in an empty one. */
    const mx_expr *filled = mx_expr_shift(mx_disjunction_indicator(model, slot + 1, MX_MAX_SIZE), DBL_MIN);
    const mx_expr *sum = model->zero;
    for (int c = 0; c < model->compounds->candidate_count; c++) {
        char *name = mx_format("%s_%s", fraction->variable->name, model->compounds->candidates[c].tag);
        const mx_expr *share = mx_program_variable(program, name, 0, fraction->range.hi);
        share->variable->definition =
            mx_expr_multiply(fraction, mx_expr_divide(model->assigned[slot][c], filled));
        mx_program_require(program, mx_format("%s_up", name), share, MX_AT_MOST,
                           mx_expr_scale(fraction->range.hi, model->assigned[slot][c]));
        sum = mx_expr_add(sum, share);
        amounts[c] = amounts[c] ? mx_expr_add(amounts[c], share) : share;
    }
    mx_program_require(program, mx_format("split_%s", fraction->variable->name), fraction, MX_EQUAL, sum);
}

const mx_expr *mx_gdp_solvent_sum(mx_gdp_model *model, mx_gdp_liquid *liquid, const char *label,
                                  const double *values) {
    const mx_expr *sum = model->zero;
    if (model->variant.products == MX_GDP_BILINEAR) {
        for (int slot = 0; slot < model->variant.max_size; slot++) {
            char *name = mx_format("%s_%s_slot%d", label, liquid->name, slot + 1);
            sum = mx_expr_add(sum, mx_expr_multiply(slot_value(model, slot, name, values),
                                                    slot_fraction(model, liquid, slot)));
        }
        return sum;
    }
    for (int slot = liquid->amounts ? MX_MAX_SIZE : 0; slot < model->variant.max_size; slot++)
        mx_gdp_split_slot(model, liquid, slot);
    for (int c = 0; c < model->compounds->candidate_count; c++)
        sum = mx_expr_accumulate(sum, values[c], amounts_of(model, liquid)[c]);
    return sum;
}

const mx_expr *mx_gdp_solvent_measure(mx_gdp_model *model, mx_gdp_liquid *liquid, bool by_volume) {
    double *values = new_values(model), greatest = 0;
    for (int c = 0; c < model->compounds->candidate_count; c++) {
        values[c] =
            mx_solvent_measure(&model->study->solvents[model->compounds->candidates[c].solvent], by_volume);
        greatest = fmax(greatest, values[c]);
    }
    const mx_expr *sum = mx_gdp_solvent_sum(model, liquid, by_volume ? "molar_volume" : "molar_mass", values);
    free(values);
    return mx_program_define(&model->program,
                             mx_format("solvent_%s_%s", by_volume ? "volume" : "mass", liquid->name), sum,
                             (mx_interval){MX_GDP_LEAST_SOLVENT_MASS, ceil(greatest + 1)});
}

const mx_expr *mx_gdp_solvent_mass(mx_gdp_model *model, mx_gdp_liquid *liquid) {
    if (!liquid->solvent_mass)
        liquid->solvent_mass = mx_gdp_solvent_measure(model, liquid, false);
    return liquid->solvent_mass;
}

const mx_expr *mx_gdp_solvent_amount(mx_gdp_model *model, mx_gdp_liquid *liquid, int candidate) {
    if (liquid->amounts && liquid->amounts[candidate])
        return liquid->amounts[candidate];
    double *values = new_values(model);
    values[candidate] = 1;
    char *label = mx_format("is_s%d", model->compounds->candidates[candidate].solvent + 1);
    const mx_expr *amount = mx_gdp_solvent_sum(model, liquid, label, values);
    free(label);
    free(values);
    return amounts_of(model, liquid)[candidate] = amount;
}
