#include "nlp/bounds/family/planes/optional_groups.h"

/* Shares of a group's error for which its presence is blamed, the rest being its S_k's; and of a line's error
 * for which the amount is. */
#define BLAME_ON_PRESENCE 0.7
#define BLAME_ON_AMOUNT 0.5
/* A limit of S_k that cancels to less than this share of its parts is too inexact for a tangent. */
#define WORST_CANCELLATION 0x1p-10

/* 1,024 roundings. */
#define CONTACT_MARGIN 0x1p-43

typedef struct {
    double slope, constant;
} line;

static int contact_feature(const mx_family *family, const mx_activity_sum *sum, int group) {
    return mx_feature_of(family->members, sum->liquid, mx_form_contact(group));
}

/* A_k follows S_k. */
static const double *areas_after(const mx_family *family, const double *contacts) {
    return contacts + family->members->count + 1;
}

/* 1 if the terms are least where S_k is least, and otherwise -1. */
static double side_of(const mx_activity_sum *sum) {
    return !sum->is_step && sum->weights[0] < 0 ? -1 : 1;
}

/* With any price, S_k = price + sum_j (S_k of j's member - price) lambda_j. Each part but one is taken at its
 * extreme. */
static void limit_contact(mx_family *family, mx_activity_sum *sum, int group) {
    const mx_cell *cell = &family->node->cell;
    const mx_slot_values *contacts = mx_family_values(family, contact_feature(family, sum, group));
    mx_contact_limit *limit = &sum->contacts[group];
    double side = side_of(sum), ends[MX_CELL_CAPACITY], parts[MX_CELL_CAPACITY], price;
    for (int j = 0; j < cell->count; j++)
        ends[j] = side > 0 ? contacts->least[j] : -contacts->most[j];
    mx_family_fill(cell, ends, parts, &price);
    double whole = price, magnitude = fabs(price);
    for (int j = 0; j < cell->count; j++) {
        whole += parts[j] = (ends[j] - price) * (ends[j] > price ? cell->side[j].lo : cell->side[j].hi);
        magnitude += fabs(parts[j]);
    }
    limit->price = side * price;
    for (int j = 1; j < cell->count; j++)
        limit->rests[j] = side * (whole - parts[j] - CONTACT_MARGIN * magnitude);
}

/* A line on one side of lambda / (rest + rise lambda): above it if `side` is 1. That is a tangent if the
 * curve bends away from that side, and otherwise the secant. */
static inline line line_beside(double side, double rest, double rise, mx_interval range, double touch) {
    double low = rest + rise * range.lo, high = rest + rise * range.hi;
    if (!(rest > 0 && high > WORST_CANCELLATION * rest))
        return (line){side < 0 ? 0 : 1 / mx_max(mx_min(low, high), 0), 0};
    bool tangent = side * rise > 0;
    double a = tangent ? touch : range.lo, b = tangent ? touch : range.hi;
    double inverse = 1 / ((rest + rise * a) * (rest + rise * b));
    return (line){rest * inverse, rise * a * b * inverse};
}

/* g, for a step: see mx_step_box. */
static double step_term(const mx_activity_sum *sum, int group, double contact) {
    double u = sum->forms[mx_form_contact(group)] / contact;
    return log(1 + u) - u;
}

/* Below lambda g(S_k), for a member of slot j whose own S_k is `contact`. */
static inline line line_below(const mx_family *family, const mx_activity_sum *sum, int j, int group,
                              double contact) {
    mx_interval range = family->node->cell.side[j];
    double rest = sum->contacts[group].rests[j], rise = contact - sum->contacts[group].price;
    if (sum->is_step) {
        double least = mx_max(rest + rise * (rise > 0 ? range.lo : range.hi), 0);
        return (line){step_term(sum, group, least) * (1 + MX_FAMILY_MARGIN) - 16 * MX_FAMILY_MARGIN, 0};
    }
    line ratio = line_beside(side_of(sum), rest, rise, range, sum->touch[j]);
    double factor = -sum->forms[mx_form_contact(group)];
    double slope = factor * ratio.slope, constant = factor * ratio.constant;
    return (line){slope - MX_FAMILY_MARGIN * fabs(slope), constant - MX_FAMILY_MARGIN * fabs(constant)};
}

void mx_optional_groups_bound(mx_family *family, mx_activity_sum *sum, double *lines) {
    const mx_members *members = family->members;
    const mx_row_layout *layout = &family->layout;
    mx_group_set optional = 0;
    for (int j = 1; j < family->slot_count; j++)
        optional |= family->slots[j].some_have & ~sum->planar;
    for (mx_group_set groups = optional; groups; groups &= groups - 1)
        limit_contact(family, sum, mx_group_set_first(groups));
    for (int j = 1; j < family->slot_count; j++) {
        const mx_slot *slot = &family->slots[j];
        if (!(slot->some_have & optional))
            continue;
        for (int place = layout->starts[j]; place < layout->starts[j + 1]; place++) {
            int m = slot->members[place - layout->starts[j]];
            for (mx_group_set groups = members->items[m].has & optional; groups; groups &= groups - 1) {
                int k = mx_group_set_first(groups);
                const double *contacts = mx_feature_values(members, contact_feature(family, sum, k));
                line below = line_below(family, sum, j, k, contacts[m]);
                lines[place] += areas_after(family, contacts)[m] * below.slope;
                lines[layout->length + place] += areas_after(family, contacts)[m] * below.constant;
            }
        }
    }
}

static double exact_term(const mx_activity_sum *sum, int group, double contact) {
    return sum->is_step ? step_term(sum, group, contact) : -sum->forms[mx_form_contact(group)] / contact;
}

/* The point's members may lack a parameter with one another. Such a one counts as the middle of its slot. */
static double value_despite_clashes(mx_family *family, const mx_family_point *point, int feature) {
    double sum = 0;
    for (int j = 0; j < family->slot_count; j++) {
        double value = mx_feature_values(family->members, feature)[point->members[j]];
        sum += point->lambda[j] *
               (isnan(value) ? mx_interval_middle(mx_family_slot_range(family, j, feature)) : value);
    }
    return sum;
}

static double capped(double error) {
    return mx_min(mx_max(error, 0), MX_LARGEST_BLAME);
}

double mx_optional_groups_blame(mx_family *family, const mx_activity_sum *sum, const mx_family_point *point,
                                double weight, mx_blame *blame) {
    const mx_members *members = family->members;
    double value = 0;
    for (int j = 1; j < family->slot_count; j++) {
        int m = point->members[j];
        for (mx_group_set groups = members->items[m].has & ~sum->planar; groups; groups &= groups - 1) {
            int k = mx_group_set_first(groups), feature = contact_feature(family, sum, k);
            const double *contacts = mx_feature_values(members, feature);
            double area = areas_after(family, contacts)[m], lambda = point->lambda[j];
            double exact = area * lambda * exact_term(sum, k, value_despite_clashes(family, point, feature));
            value += exact;
            if (weight == 0)
                continue;
            const mx_contact_limit *limit = &sum->contacts[k];
            double at_limit =
                area * lambda * exact_term(sum, k, limit->rests[j] + (contacts[m] - limit->price) * lambda);
            line below = line_below(family, sum, j, k, contacts[m]);
            blame->amounts[j] +=
                weight * BLAME_ON_AMOUNT * capped(at_limit - area * (below.constant + below.slope * lambda));
            blame->features[feature + 1] += weight * BLAME_ON_PRESENCE * capped(exact - at_limit);
            blame->features[feature] += weight * (1 - BLAME_ON_PRESENCE) * capped(exact - at_limit);
        }
    }
    return value;
}
