#include "nlp/bounds/family/planes/sums.h"

#include <string.h>

/* The terms for size and shape: factor alpha ln beta in the Gibbs energy. A group's factor is -1. */
static const struct {
    int alpha, beta;
    double factor;
} SHAPE_TERMS[] = {{MX_FORM_AREA, MX_FORM_AREA, -4},
                   {MX_FORM_MOLES, MX_FORM_FREE_VOLUME, -1},
                   {MX_FORM_AREA, MX_FORM_VOLUME, 5}};
enum { SHAPE_TERM_COUNT = 3 };

static void list_term(const mx_members *members, mx_activity_sum *sum, int alpha, int beta, double factor) {
    sum->terms[sum->term_count++] = (mx_sum_term){.alpha = mx_feature_of(members, sum->liquid, alpha),
                                                  .beta = mx_feature_of(members, sum->liquid, beta),
                                                  .is_group = beta >= MX_FORM_FIRST_GROUP,
                                                  .factor = factor,
                                                  .of_alpha = sum->forms[alpha],
                                                  .of_beta = sum->forms[beta]};
}

static void list_terms(const mx_family *family, mx_activity_sum *sum) {
    sum->term_count = 0;
    sum->planar = 0;
    for (int j = 0; j < family->slot_count; j++)
        sum->planar |= j > 0 || sum->liquid == MX_LIQUID_SOLUTION ? family->slots[j].all_have : 0;
    for (int t = 0; t < SHAPE_TERM_COUNT; t++)
        list_term(family->members, sum, SHAPE_TERMS[t].alpha, SHAPE_TERMS[t].beta, SHAPE_TERMS[t].factor);
    for (mx_group_set groups = sum->planar; groups; groups &= groups - 1)
        list_term(family->members, sum, mx_form_group_area(mx_group_set_first(groups)),
                  mx_form_contact(mx_group_set_first(groups)), -1);
    /* The solute's own term. */
    if (sum->weights[0] != 0)
        sum->terms[sum->term_count++] =
            (mx_sum_term){MX_FEATURE_SOLUTE, MX_FEATURE_SOLUTE, .factor = 1, .of_alpha = sum->weights[0],
                          .of_beta = sum->is_step ? sum->weights[0] : 0};
}

static void add_constant(mx_activity_sum *sum, double value) {
    sum->constant += value;
    sum->magnitude += fabs(value);
}

static void begin_sum(const mx_family *family, int liquid, bool is_step, const double *weights,
                      mx_activity_sum *sum) {
    const mx_members *members = family->members;
    sum->liquid = liquid;
    sum->is_step = is_step;
    sum->constant = sum->magnitude = 0;
    memset(sum->forms, 0, (size_t)members->form_count * sizeof *sum->forms);
    for (int j = 0; j < family->slot_count; j++)
        if ((sum->weights[j] = weights[j]) != 0)
            mx_add_scaled(members->form_count, weights[j], members->items[family->slots[j].members[0]].forms,
                          sum->forms);
    list_terms(family, sum);
}

void mx_sum_saturation(const mx_family *family, double sign, mx_activity_sum *sum) {
    begin_sum(family, MX_LIQUID_SOLUTION, false, (double[MX_CELL_CAPACITY]){sign}, sum);
    mx_interval rest = mx_interval_subtract(mx_interval_shift(family->members->solute_constant, 1),
                                            family->members->saturation);
    add_constant(sum, sign > 0 ? rest.lo : -rest.hi);
}

static void subtract_trial_term(mx_activity_sum *sum, double p, double beta) {
    add_constant(sum, -p * log(beta));
    sum->magnitude += fabs(p);
}

/* The constants c_i cancel, and by Euler's theorem
 * sum_i y_i (ln a_i(y) - c_i - 1) = sum_i y_i (ln y_i - 1) + sum_t alpha_t(y) ln beta_t(y). */
void mx_sum_instability(const mx_family *family, int liquid, const double *trial, mx_activity_sum *sum) {
    begin_sum(family, liquid, false, trial, sum);
    mx_group_set groups = 0;
    for (int j = 0; j < family->slot_count; j++)
        if (trial[j] > 0) {
            groups |= family->slots[j].all_have;
            add_constant(sum, trial[j] * (1 - MX_STABILITY_TOLERANCE));
            subtract_trial_term(sum, trial[j], trial[j]);
        }
    for (int t = 0; t < SHAPE_TERM_COUNT; t++)
        subtract_trial_term(sum, SHAPE_TERMS[t].factor * sum->forms[SHAPE_TERMS[t].alpha],
                            sum->forms[SHAPE_TERMS[t].beta]);
    for (; groups; groups &= groups - 1)
        subtract_trial_term(sum, -sum->forms[mx_form_group_area(mx_group_set_first(groups))],
                            sum->forms[mx_form_contact(mx_group_set_first(groups))]);
}

void mx_sum_step_instability(mx_family *family, int liquid, const double *step, mx_activity_sum *sum) {
    double cut[MX_CELL_CAPACITY] = {0}, areas[2] = {DBL_MIN, DBL_MIN}, moles = 0;
    for (int j = liquid == MX_LIQUID_BLEND; j < family->slot_count; j++) {
        double least = family->slots[j].count == 1 ? mx_max(mx_family_moles(family, j).lo, 0) : 0;
        cut[j] = mx_min(mx_max(step[j], -0.9 * least), 10 * least);
        areas[cut[j] > 0] +=
            fabs(cut[j]) * family->members->items[family->slots[j].members[0]].forms[MX_FORM_AREA];
    }
    for (int j = 0; j < family->slot_count; j++) {
        cut[j] *= mx_min(areas[0], areas[1]) / areas[cut[j] > 0];
        moles += fabs(cut[j]);
    }
    begin_sum(family, liquid, true, cut, sum);
    moles += mx_family_range(family, mx_feature_of(family->members, liquid, MX_FORM_MOLES)).hi;
    add_constant(sum, -MX_STABILITY_TOLERANCE * moles);
}
