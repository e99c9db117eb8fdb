#include "nlp/gdp/liquid.h"

#include <stdio.h>

#include "core/memory.h"
#include "nlp/gdp/disjunction.h"

/* Keeps a nearly pure liquid off the bounds of its mean properties. */
static const double BOUND_MARGIN = 0.01;

/* Whether the property is another one over again, which then stands for it. */
static bool is_volume_again(const mx_gdp_model *model, int property) {
    return property == MX_PROPERTY_SIZE && model->study->model != MX_MODEL_DORTMUND;
}

static const mx_expr *slot_property(mx_gdp_model *model, int slot, int property) {
    const mx_compounds *compounds = model->compounds;
    mx_interval range = mx_compounds_range(compounds, property, false);
    /* An empty slot takes the least value rather than 0, so that its equations stay defined. */
    double if_empty = slot < model->variant.min_size && range.lo < range.hi ? 0 : range.lo;
    const mx_expr *sum = mx_expr_shift(model->zero, if_empty);
    if (range.lo == range.hi)
        return sum;
    for (int c = 0; c < compounds->candidate_count; c++)
        sum = mx_expr_accumulate(sum, compounds->candidates[c].properties[property] - if_empty,
                                 model->assigned[slot][c]);
    char owner[16];
    snprintf(owner, sizeof owner, "slot%d", slot + 1);
    return mx_program_define(&model->program, mx_compounds_property_name(compounds, property, owner), sum,
                             range);
}

void mx_gdp_liquid_state_slots(mx_gdp_model *model, bool with_constant) {
    for (int slot = 0; slot < model->variant.max_size; slot++) {
        const mx_expr **of = model->slots[slot].of;
        for (int property = 0; property < model->compounds->property_count; property++)
            if (with_constant || property != MX_PROPERTY_CONSTANT)
                of[property] = is_volume_again(model, property) ? of[MX_PROPERTY_VOLUME]
                                                                : slot_property(model, slot, property);
    }
}

/* Splits a slot's mole fraction among the candidates, so that its products with the slot's properties are
 * linear. */
static void state_shares(mx_gdp_model *model, mx_gdp_liquid *liquid, int slot, const mx_expr *fraction) {
    mx_program *program = &model->program;
    /* A relaxation fills slots in part. The offset keeps the quotient defined in an empty one. */
    const mx_expr *filled = mx_expr_shift(mx_disjunction_indicator(model, slot + 1, MX_MAX_SIZE), DBL_MIN);
    const mx_expr *sum = model->zero;
    for (int c = 0; c < model->compounds->candidate_count; c++) {
        char *name = mx_format("%s_%s", fraction->variable->name, model->compounds->candidates[c].tag);
        const mx_expr *share = mx_program_variable(program, name, 0, 1);
        share->variable->definition =
            mx_expr_multiply(fraction, mx_expr_divide(model->assigned[slot][c], filled));
        mx_program_require(program, mx_format("%s_up", name), share, MX_AT_MOST, model->assigned[slot][c]);
        sum = mx_expr_add(sum, share);
        liquid->amounts[c] = mx_expr_add(liquid->amounts[c], share);
    }
    mx_program_require(program, mx_format("split_%s", fraction->variable->name), fraction, MX_EQUAL, sum);
}

static const mx_expr *mean_property(mx_gdp_model *model, const mx_gdp_liquid *liquid, int property) {
    const mx_compounds *compounds = model->compounds;
    const mx_expr *sum = model->zero;
    for (int i = 0; i < model->study->fixed_count; i++)
        sum = mx_expr_accumulate(sum, compounds->fixed[i][property], liquid->fractions[i]);
    for (int c = 0; c < compounds->candidate_count; c++)
        sum = mx_expr_accumulate(sum, compounds->candidates[c].properties[property], liquid->amounts[c]);
    mx_interval range = mx_compounds_range(compounds, property, true);
    return mx_program_define(&model->program, mx_compounds_property_name(compounds, property, liquid->name),
                             sum,
                             (mx_interval){range.lo * (1 - BOUND_MARGIN), range.hi * (1 + BOUND_MARGIN)});
}

void mx_gdp_liquid_state(mx_gdp_model *model, mx_gdp_liquid *liquid, const char *name) {
    int fixed_count = model->study->fixed_count;
    liquid->name = name;
    liquid->amounts = mx_allocate((size_t)model->compounds->candidate_count, sizeof(const mx_expr *));
    for (int c = 0; c < model->compounds->candidate_count; c++)
        liquid->amounts[c] = model->zero;

    const mx_expr *total = model->zero;
    for (int i = 0; i < fixed_count + model->variant.max_size; i++) {
        int slot = i - fixed_count;
        char *spelling =
            slot < 0 ? mx_format("x_%s_fixed%d", name, i + 1) : mx_format("x_%s_slot%d", name, slot + 1);
        liquid->fractions[i] = mx_program_variable(&model->program, spelling, 0, 1);
        total = mx_expr_add(total, liquid->fractions[i]);
        if (slot >= 0) {
            state_shares(model, liquid, slot, liquid->fractions[i]);
            mx_disjunction_if_empty(model, slot, liquid->fractions[i], 0);
        }
    }
    mx_program_compare(&model->program, mx_format("total_%s", name), total, MX_EQUAL, 1);

    const mx_expr **of = liquid->mean.of;
    for (int property = 0; property < model->compounds->property_count; property++)
        if (property != MX_PROPERTY_CONSTANT)
            of[property] = is_volume_again(model, property) ? of[MX_PROPERTY_VOLUME]
                                                            : mean_property(model, liquid, property);
}

/* c - p/P - ln P + 5 r Q/R + 5 q ln R - 4 q ln Q - sum over k of (b E/B + e ln B), with means in capitals. */
static const mx_expr *ln_gamma(int property_count, const mx_expr *const *own, const mx_expr *const *mean) {
    const mx_expr *volume = mean[MX_PROPERTY_VOLUME], *size = mean[MX_PROPERTY_SIZE],
                  *area = mean[MX_PROPERTY_AREA];
    const mx_expr *sum = own[MX_PROPERTY_CONSTANT];
    sum = mx_expr_subtract(sum, mx_expr_divide(own[MX_PROPERTY_SIZE], size));
    sum = mx_expr_subtract(sum, mx_expr_log(size));
    sum = mx_expr_accumulate(sum, 5, mx_expr_multiply(own[MX_PROPERTY_VOLUME], mx_expr_divide(area, volume)));
    sum = mx_expr_accumulate(sum, 5, mx_expr_multiply(own[MX_PROPERTY_AREA], mx_expr_log(volume)));
    sum = mx_expr_accumulate(sum, -4, mx_expr_multiply(own[MX_PROPERTY_AREA], mx_expr_log(area)));
    for (int e = MX_PROPERTY_GROUPS, b = e + 1; e < property_count; e += 2, b += 2) {
        /* B holds E itself, since psi(k, k) = 1. */
        const mx_expr *ratio = mx_expr_within(mx_expr_divide(mean[e], mean[b]), 0, 1);
        sum = mx_expr_subtract(sum, mx_expr_multiply(own[b], ratio));
        sum = mx_expr_subtract(sum, mx_expr_multiply(own[e], mx_expr_log(mean[b])));
    }
    return sum;
}

const mx_expr *mx_gdp_liquid_ln_gamma(mx_gdp_model *model, const mx_gdp_liquid *liquid, int component) {
    int slot = component - model->study->fixed_count, count = model->compounds->property_count;
    if (slot >= 0)
        return ln_gamma(count, model->slots[slot].of, liquid->mean.of);
    mx_gdp_properties own = {{NULL}};
    for (int property = 0; property < MX_MAX_PROPERTIES; property++)
        own.of[property] = mx_expr_shift(model->zero, model->compounds->fixed[component][property]);
    return ln_gamma(count, own.of, liquid->mean.of);
}

/* A property along the binary mixture. */
typedef struct {
    const mx_expr *mean, *slope, *relative_slope;
} property_line;

static property_line line_of(const mx_gdp_model *model, int first, int second, const mx_expr *z,
                             int property) {
    const mx_expr *at_one = model->slots[first].of[property], *at_zero = model->slots[second].of[property];
    property_line line = {.slope = mx_expr_subtract(at_one, at_zero)};
    line.mean = mx_expr_within(mx_expr_add(at_zero, mx_expr_multiply(z, line.slope)), at_one->range.lo,
                               at_one->range.hi);
    line.relative_slope = mx_expr_divide(line.slope, line.mean);
    return line;
}

/* 1 + z (1 - z) g'', where g is the excess Gibbs energy over RT and a prime is d/dz:
 * g'' = (P'/P)^2 - 5 Q (R'/R - Q'/Q)^2 + Q'^2/Q + sum over k of (E (B'/B)^2 - 2 E' B'/B). */
const mx_expr *mx_gdp_liquid_miscibility(const mx_gdp_model *model, int first, int second, const mx_expr *z) {
    const mx_expr *weight = mx_expr_within(mx_expr_multiply(z, mx_expr_complement(z)), 0, 0.25);
    property_line volume = line_of(model, first, second, z, MX_PROPERTY_VOLUME);
    property_line size = line_of(model, first, second, z, MX_PROPERTY_SIZE);
    property_line area = line_of(model, first, second, z, MX_PROPERTY_AREA);

    const mx_expr *shape = mx_expr_square(mx_expr_subtract(volume.relative_slope, area.relative_slope));
    const mx_expr *sum = mx_expr_shift(mx_expr_multiply(weight, mx_expr_square(size.relative_slope)), 1);
    sum = mx_expr_accumulate(sum, -5, mx_expr_multiply(weight, mx_expr_multiply(area.mean, shape)));
    sum = mx_expr_add(sum, mx_expr_multiply(weight, mx_expr_divide(mx_expr_square(area.slope), area.mean)));
    for (int property = MX_PROPERTY_GROUPS; property < model->compounds->property_count; property += 2) {
        property_line e = line_of(model, first, second, z, property),
                      b = line_of(model, first, second, z, property + 1);
        sum = mx_expr_add(
            sum, mx_expr_multiply(weight, mx_expr_multiply(e.mean, mx_expr_square(b.relative_slope))));
        /* Each end's part of a positive mean is at most the mean. */
        const mx_expr *bounded = mx_expr_within(mx_expr_multiply(weight, b.relative_slope), -1, 1);
        sum = mx_expr_accumulate(sum, -2, mx_expr_multiply(e.slope, bounded));
    }
    return sum;
}

void mx_gdp_liquid_place(const mx_gdp_model *model, const mx_gdp_liquid *liquid, int count,
                         const double *fractions, double *point) {
    for (int i = 0; i < model->study->fixed_count + model->variant.max_size; i++)
        *mx_expr_at(liquid->fractions[i], point) = i < count ? fractions[i] : 0;
}
