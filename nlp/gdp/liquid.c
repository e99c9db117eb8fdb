#include "nlp/gdp/liquid.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/gdp/disjunction.h"
#include "nlp/gdp/products.h"
#include "nlp/gdp/release_1_0.h"

/* Keeps a nearly pure liquid off the bounds of its mean properties. */
static const double BOUND_MARGIN = 0.01;

void mx_gdp_liquid_state_slots(mx_gdp_model *model, bool with_constant) {
    for (int slot = 0; slot < model->variant.max_size; slot++)
        for (int property = 0; property < model->compounds->property_count; property++)
            if (with_constant || property != MX_PROPERTY_CONSTANT)
                mx_gdp_slot_property(model, model->isotherms, slot, property);
}

static mx_gdp_isotherm *isotherm_at(mx_gdp_model *model, double temperature, const char *name) {
    mx_gdp_isotherm *isotherm = model->isotherms;
    while (isotherm->compounds && isotherm->compounds->temperature != temperature)
        isotherm++;
    if (!isotherm->compounds) {
        isotherm->name = name;
        isotherm->compounds = mx_compounds_create(model->study, temperature);
    }
    return isotherm;
}

static const mx_expr *define_within(mx_gdp_model *model, char *name, const mx_expr *definition,
                                    mx_interval range) {
    return mx_program_define(&model->program, name, definition,
                             (mx_interval){range.lo * (1 - BOUND_MARGIN), range.hi * (1 + BOUND_MARGIN)});
}

static const mx_expr *bilinear_mean(mx_gdp_model *model, const mx_gdp_liquid *liquid, int property) {
    const mx_expr *sum = model->zero;
    for (int i = 0; i < model->study->fixed_count + model->variant.max_size; i++) {
        int slot = i - model->study->fixed_count;
        const mx_expr *own = slot < 0
                                 ? mx_expr_shift(model->zero, liquid->isotherm->compounds->fixed[i][property])
                                 : mx_gdp_slot_property(model, liquid->isotherm, slot, property);
        sum = mx_expr_add(sum, mx_expr_multiply(own, liquid->fractions[i]));
    }
    return sum;
}

/* As differences from one fixed compound, whose fraction then drops out. With a variable fewer in each mean,
 * a global solver's bounds on one of them narrow the composition, and so all the others. */
static const mx_expr *split_mean(const mx_gdp_model *model, const mx_gdp_liquid *liquid, int property) {
    const mx_study *study = model->study;
    const mx_compounds *compounds = liquid->isotherm->compounds;
    int reference = study->problem->has_feed ? study->carrier : study->solute;
    double base = compounds->fixed[reference][property];
    const mx_expr *sum = mx_expr_shift(model->zero, base);
    for (int i = 0; i < study->fixed_count; i++)
        sum = mx_expr_accumulate(sum, compounds->fixed[i][property] - base, liquid->fractions[i]);
    for (int c = 0; c < compounds->candidate_count; c++)
        sum =
            mx_expr_accumulate(sum, compounds->candidates[c].properties[property] - base, liquid->amounts[c]);
    return sum;
}

static const mx_expr *mean_property(mx_gdp_model *model, const mx_gdp_liquid *liquid, int property) {
    const mx_compounds *compounds = liquid->isotherm->compounds;
    const mx_expr *sum = model->variant.products == MX_GDP_SPLIT ? split_mean(model, liquid, property)
                                                                 : bilinear_mean(model, liquid, property);
    return define_within(model, mx_compounds_property_name(compounds, property, liquid->name), sum,
                         liquid->domain ? mx_gdp_domain_range(liquid->domain, property)
                                        : mx_compounds_range(compounds, property));
}

/* Those of the fixed compounds are set, and leave the slots at most `room`. */
static void state_slot_fractions(mx_gdp_model *model, mx_gdp_liquid *liquid, double room) {
    int fixed_count = model->study->fixed_count;
    const mx_expr *total = model->zero;
    for (int i = 0; i < fixed_count + model->variant.max_size; i++) {
        int slot = i - fixed_count;
        if (slot >= 0) {
            liquid->fractions[i] = mx_program_variable(
                &model->program, mx_format("x_%s_slot%d", liquid->name, slot + 1), 0, room);
            if (model->variant.products == MX_GDP_SPLIT)
                mx_gdp_split_slot(model, liquid, slot);
            mx_disjunction_if_empty(model, slot, liquid->fractions[i], 0);
        }
        total = mx_expr_add(total, liquid->fractions[i]);
    }
    mx_program_compare(&model->program, mx_format("total_%s", liquid->name), total, MX_EQUAL, 1);
}

void mx_gdp_liquid_state(mx_gdp_model *model, mx_gdp_liquid *liquid, const char *name, double temperature,
                         const mx_interval *limits) {
    liquid->name = name;
    liquid->isotherm = isotherm_at(model, temperature, name);
    const mx_compounds *compounds = liquid->isotherm->compounds;
    bool has_domain = !mx_gdp_is_release_1_0(model);
    double room = 1;
    for (int i = 0; i < model->study->fixed_count; i++) {
        mx_interval limit = liquid->limits[i] = limits && has_domain ? limits[i] : (mx_interval){0, 1};
        liquid->fractions[i] =
            mx_program_variable(&model->program, mx_format("x_%s_fixed%d", name, i + 1), limit.lo, limit.hi);
        room -= limit.lo;
    }
    liquid->domain = has_domain ? mx_gdp_domain_create(compounds, liquid->limits, MX_EVERY_CANDIDATE) : NULL;
    state_slot_fractions(model, liquid, room);

    const mx_expr **of = liquid->mean.of;
    for (int property = 0; property < compounds->property_count; property++) {
        int alias = mx_compounds_alias(compounds, property);
        if (property != MX_PROPERTY_CONSTANT)
            of[property] = alias == property ? mean_property(model, liquid, property) : of[alias];
    }
    if (has_domain)
        liquid->area_by_volume = define_within(model, mx_format("u_%s", name),
                                               mx_expr_divide(of[MX_PROPERTY_AREA], of[MX_PROPERTY_VOLUME]),
                                               mx_gdp_domain_area_by_volume(liquid->domain));
}

/* Adds 5 r Q/R + 5 q ln R - 4 q ln Q, whose two logarithms nearly cancel. With u = Q/R, which varies little,
 * it is 5 r u - 5 q ln u + q ln Q, and its relaxation is far tighter. */
static const mx_expr *add_shape(const mx_expr *sum, const mx_expr *const *own, const mx_gdp_liquid *liquid) {
    const mx_expr *r = own[MX_PROPERTY_VOLUME], *q = own[MX_PROPERTY_AREA], *u = liquid->area_by_volume;
    const mx_expr *volume = liquid->mean.of[MX_PROPERTY_VOLUME], *area = liquid->mean.of[MX_PROPERTY_AREA];
    sum = mx_expr_accumulate(sum, 5, mx_expr_multiply(r, u ? u : mx_expr_divide(area, volume)));
    sum = mx_expr_accumulate(sum, u ? -5 : 5, mx_expr_multiply(q, mx_expr_log(u ? u : volume)));
    return mx_expr_accumulate(sum, u ? 1 : -4, mx_expr_multiply(q, mx_expr_log(area)));
}

/* c - p/P - ln P + that - sum over k of (b E/B + e ln B), with means in capitals. */
static const mx_expr *ln_gamma(const mx_expr *const *own, const mx_gdp_liquid *liquid) {
    const mx_expr *const *mean = liquid->mean.of;
    int property_count = liquid->isotherm->compounds->property_count;
    const mx_expr *sum = own[MX_PROPERTY_CONSTANT];
    sum = mx_expr_subtract(sum, mx_expr_divide(own[MX_PROPERTY_SIZE], mean[MX_PROPERTY_SIZE]));
    sum = add_shape(mx_expr_subtract(sum, mx_expr_log(mean[MX_PROPERTY_SIZE])), own, liquid);
    for (int e = MX_PROPERTY_GROUPS, b = e + 1; e < property_count; e += 2, b += 2) {
        /* B holds E itself, since psi(k, k) = 1. */
        const mx_expr *ratio = mx_expr_within(mx_expr_divide(mean[e], mean[b]), 0, 1);
        sum = mx_expr_subtract(sum, mx_expr_multiply(own[b], ratio));
        sum = mx_expr_subtract(sum, mx_expr_multiply(own[e], mx_expr_log(mean[b])));
    }
    return sum;
}

/* For each candidate, the range of the component's ln gamma while that candidate is in the slot; or, for a
 * fixed compound, in the liquid. */
static const mx_interval *ranges_of(const mx_gdp_model *model, mx_gdp_liquid *liquid, int component) {
    const mx_compounds *compounds = liquid->isotherm->compounds;
    bool fixed = component < model->study->fixed_count, alone = model->variant.max_size == 1;
    mx_interval **kept = &liquid->ranges[fixed ? component : model->study->fixed_count];
    if (*kept)
        return *kept;
    mx_interval *ranges = *kept = mx_allocate((size_t)compounds->candidate_count, sizeof *ranges);
    for (int c = 0; c < compounds->candidate_count; c++) {
        const double *own = fixed ? compounds->fixed[component] : compounds->candidates[c].properties;
        mx_gdp_domain *narrower = alone ? mx_gdp_domain_create(compounds, liquid->limits, c) : NULL;
        ranges[c] = fixed && !alone && c > 0 ? ranges[0]
                                             : mx_gdp_domain_ln_gamma(alone ? narrower : liquid->domain, own);
        mx_gdp_domain_free(narrower);
    }
    return ranges;
}

const mx_expr *mx_gdp_liquid_ln_gamma(mx_gdp_model *model, mx_gdp_liquid *liquid, int component) {
    const mx_compounds *compounds = liquid->isotherm->compounds;
    int slot = component - model->study->fixed_count;
    mx_gdp_properties own = {{NULL}};
    for (int property = 0; property < compounds->property_count; property++)
        own.of[property] = slot < 0 ? mx_expr_shift(model->zero, compounds->fixed[component][property])
                                    : mx_gdp_slot_property(model, liquid->isotherm, slot, property);
    const mx_expr *value = ln_gamma(own.of, liquid);
    if (!liquid->domain)
        return value;
    const mx_interval *ranges = ranges_of(model, liquid, component);
    mx_interval hull = ranges[0];
    for (int c = 1; c < compounds->candidate_count; c++)
        hull = mx_interval_hull(hull, ranges[c]);
    return mx_expr_within(value, hull.lo, hull.hi);
}

/* Holds a variable within the range of the candidate in the slot. */
static void state_ranges(mx_gdp_model *model, const mx_expr *variable, int slot, const mx_interval *ranges) {
    const mx_expr *least = model->zero, *most = model->zero;
    for (int c = 0; c < model->compounds->candidate_count; c++) {
        mx_interval range = mx_interval_intersect(ranges[c], variable->range);
        least = mx_expr_accumulate(least, range.lo, model->assigned[slot][c]);
        most = mx_expr_accumulate(most, range.hi, model->assigned[slot][c]);
    }
    const char *name = variable->variable->name;
    mx_program_require(&model->program, mx_format("least_%s", name), variable, MX_AT_LEAST, least);
    mx_program_require(&model->program, mx_format("most_%s", name), variable, MX_AT_MOST, most);
}

void mx_gdp_liquid_state_ln_gamma(mx_gdp_model *model, mx_gdp_liquid *liquid, int component) {
    int slot = component - model->study->fixed_count;
    char *name = slot < 0 ? mx_format("ln_gamma_%s_fixed%d", liquid->name, component + 1)
                          : mx_format("ln_gamma_%s_slot%d", liquid->name, slot + 1);

    const mx_expr *variable = liquid->ln_gamma[component] =
        mx_disjunction_define(model, slot, name, mx_gdp_liquid_ln_gamma(model, liquid, component));
    /* The published model has no such rows. */
    if (liquid->domain && model->variant.products == MX_GDP_SPLIT &&
        (slot >= 0 || model->variant.max_size == 1))
        state_ranges(model, variable, slot < 0 ? 0 : slot, ranges_of(model, liquid, component));
}

/* A property along the binary mixture. */
typedef struct {
    const mx_expr *mean, *slope, *relative_slope;
} property_line;

static property_line line_of(mx_gdp_model *model, int first, int second, const mx_expr *z, int property) {
    const mx_expr *at_one = mx_gdp_slot_property(model, model->isotherms, first, property);
    const mx_expr *at_zero = mx_gdp_slot_property(model, model->isotherms, second, property);
    property_line line = {.slope = mx_expr_subtract(at_one, at_zero)};
    line.mean = mx_expr_within(mx_expr_add(at_zero, mx_expr_multiply(z, line.slope)), at_one->range.lo,
                               at_one->range.hi);
    line.relative_slope = mx_expr_divide(line.slope, line.mean);
    return line;
}

/* 1 + z (1 - z) g'', where g is the excess Gibbs energy over RT and a prime is d/dz:
 * g'' = (P'/P)^2 - 5 Q (R'/R - Q'/Q)^2 + Q'^2/Q + sum over k of (E (B'/B)^2 - 2 E' B'/B). */
const mx_expr *mx_gdp_liquid_miscibility(mx_gdp_model *model, int first, int second, const mx_expr *z) {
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
        if (liquid->fractions[i]->variable)
            *mx_expr_at(liquid->fractions[i], point) = i < count ? fractions[i] : 0;
}

void mx_gdp_liquid_read_blend(const mx_gdp_model *model, const mx_gdp_liquid *liquid, const double *point,
                              int size, double *blend) {
    const mx_expr *const *slots = liquid->fractions + model->study->fixed_count;
    double total = 0;
    for (int slot = 0; slot < size; slot++)
        total += blend[slot] = fmax(0, mx_expr_evaluate(slots[slot], point));
    for (int slot = 0; slot < size; slot++)
        blend[slot] /= total;
}
