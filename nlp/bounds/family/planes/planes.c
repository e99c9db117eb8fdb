#include "nlp/bounds/family/planes/planes.h"

#include <string.h>

#include "nlp/bounds/family/planes/credit.h"
#include "nlp/bounds/family/planes/optional_groups.h"

/* A ratio is bounded as shear + (alpha - shear beta) / beta, since that numerator varies less than alpha. Any
 * shear is valid. The plain one is this many times the middle ratio. */
#define PLAIN_SHEAR 1.15
/* A group's shear goes this many times the slope of the box's diagonal beyond where its edges are straight.
 */
#define SHEAR_TO_CONVEX 1.2
#define LARGEST_SHEAR 1e3
/* A smaller concavity is not worth its credit. */
#define LEAST_CONCAVITY 0.012
/* The share of a term's error for which its alpha is blamed. Its beta has the rest. */
#define BLAME_ON_ALPHA 0.25
/* No tangent of the solute's logarithm is drawn below this share of its range. */
#define LOWEST_TANGENT 1e-3

static double mean_value(const mx_family *family, const mx_family_mean *mean, int feature) {
    double value = 0;
    for (int i = 0; i < mean->count; i++)
        value += mean->weights[i] * mx_family_value(family, &mean->points[i], feature);
    return value;
}

static double place_in(mx_interval range, double value, double to_middle) {
    double middle = mx_interval_middle(range);
    value = isnan(value) ? middle : mx_min(mx_max(value, range.lo), range.hi);
    return value + to_middle * (middle - value);
}

/* Every corner has unit area. */
static bool is_constant(const mx_family *family, int feature) {
    return feature == mx_feature_of(family->members, MX_LIQUID_SOLUTION, MX_FORM_AREA);
}

/* A group's term is a logarithm and a ratio, and the shear trades the curvature of one against the other's.
 * At the shear called `straight` they cancel, halfway from the point to the middle. */
static double choose_shear(mx_family *family, const mx_sum_term *plane, double alpha, double beta) {
    if (is_constant(family, plane->alpha))
        return 0;
    mx_interval alphas = mx_family_range(family, plane->alpha), betas = mx_family_range(family, plane->beta);
    if (!plane->is_group || plane->of_beta == 0)
        return PLAIN_SHEAR * mx_interval_middle(alphas) / mx_interval_middle(betas);
    double straight =
        place_in(alphas, alpha, 0.5) / place_in(betas, beta, 0.5) - 0.5 * plane->of_alpha / plane->of_beta;
    mx_sheared trial = {mx_family_values(family, plane->alpha), mx_family_values(family, plane->beta),
                        .shear = straight};
    family->kernels->shear(&family->layout, &trial);
    double diagonal = mx_interval_width(trial.range) / (mx_interval_width(betas) + 1e-9 * betas.hi);
    double shear = straight + copysign(SHEAR_TO_CONVEX * diagonal, plane->of_beta);
    return mx_min(mx_max(shear, plane->of_beta > 0 ? 0 : -LARGEST_SHEAR), LARGEST_SHEAR);
}

/* Fits the plane, and adds the term's credit to the lines. Returns the magnitude of what went into both. */
static double fit_plane(mx_family *family, const mx_family_mean *near, mx_sum_term *plane, double *lines) {
    mx_term_box box = {.p = plane->factor * plane->of_alpha, .beta = mx_family_range(family, plane->beta)};
    const mx_slot_values *betas = mx_family_values(family, plane->beta);
    double beta = mean_value(family, near, plane->beta), alpha = 0, shear = 1,
           b = plane->factor * plane->of_beta;
    if (plane->beta == MX_FEATURE_SOLUTE && box.p < 0)
        beta = mx_max(beta, LOWEST_TANGENT * box.beta.hi);
    mx_sheared u;
    u.alpha = mx_family_values(family, plane->alpha);
    u.beta = betas;
    u.shear = u.largest = 0;
    if (plane->alpha != plane->beta) {
        alpha = mean_value(family, near, plane->alpha);
        u.shear = shear = choose_shear(family, plane, alpha, beta);
        family->kernels->shear(&family->layout, &u);
        box.b = b;
        box.alpha = u.range;
        alpha -= shear * beta;
    }
    mx_envelope_plane fitted = mx_envelope_fit(&box, place_in(box.alpha, alpha, near->to_middle),
                                               place_in(box.beta, beta, near->to_middle));
    plane->on_alpha = fitted.on_alpha;
    plane->on_beta = fitted.on_beta - shear * fitted.on_alpha;
    plane->offset = fitted.offset + shear * b;
    double magnitude = fitted.magnitude + fabs(shear * b) + fabs(fitted.on_alpha) * u.largest;
    double concavity = mx_envelope_concavity(&box, &fitted);
    if (!(concavity > LEAST_CONCAVITY) || (box.b == 0 && plane->alpha != plane->beta))
        return magnitude;
    if (plane->alpha == plane->beta)
        family->kernels->shear(&family->layout, &u);
    return magnitude + mx_credit_add(family, &u, box.b == 0 ? box.beta : box.alpha, concavity, lines);
}

static mx_step_box step_box(const mx_sum_term *plane) {
    return (mx_step_box){plane->factor, plane->of_alpha, plane->of_beta,
                         .is_entropic = plane->alpha == plane->beta};
}

static double fit_step_plane(mx_family *family, const mx_family_mean *near, mx_sum_term *plane) {
    mx_step_box box = step_box(plane);
    box.alpha = mx_family_range(family, plane->alpha);
    box.beta = mx_family_range(family, plane->beta);
    mx_envelope_plane fitted = mx_envelope_fit_step(&box, mean_value(family, near, plane->alpha),
                                                    mean_value(family, near, plane->beta));
    plane->offset = fitted.offset;
    plane->on_alpha = fitted.on_alpha;
    plane->on_beta = fitted.on_beta;
    return fitted.magnitude;
}

/* A solvent's own term is y ln x, or that of a step in x ln x. Both are concave. */
static mx_envelope_plane fit_amount(mx_family *family, const mx_activity_sum *sum, int slot) {
    double y = sum->weights[slot];
    mx_interval moles = mx_family_moles(family, slot);
    return sum->is_step ? mx_envelope_fit_step(&(mx_step_box){1, y, y, true, moles, moles}, 0, 0)
                        : mx_envelope_fit(&(mx_term_box){.p = y, .beta = moles}, 0, moles.lo);
}

static double term_value(const mx_activity_sum *sum, const mx_sum_term *plane, double alpha, double beta) {
    mx_step_box box = step_box(plane);
    if (sum->is_step)
        return mx_envelope_step_value(&box, alpha, beta);
    return plane->factor * ((plane->of_alpha != 0 ? plane->of_alpha * log(beta) : 0) +
                            (plane->of_beta != 0 ? plane->of_beta * alpha / beta : 0));
}

static void add_planes(mx_family *family, const mx_activity_sum *sum, const double *slopes, double *lines) {
    const mx_slot_values *features[2 * MX_ENCLOSURE_TERMS];
    double weights[2 * MX_ENCLOSURE_TERMS];
    int count = 0;
    for (const mx_sum_term *plane = sum->terms; plane < sum->terms + sum->term_count; plane++) {
        features[count] = mx_family_values(family, plane->alpha);
        weights[count++] = plane->on_alpha;
        features[count] = mx_family_values(family, plane->beta);
        weights[count++] = plane->on_beta;
    }
    family->kernels->add_features(&family->layout, slopes, count, weights, features, lines);
}

static void choose_tangents(const mx_family *family, const mx_family_mean *near, mx_activity_sum *sum) {
    for (int j = 1; j < family->slot_count; j++) {
        double amount = 0;
        for (int i = 0; i < near->count; i++)
            amount += near->weights[i] * near->points[i].lambda[j];
        sum->touch[j] = place_in(family->node->cell.side[j], amount, near->to_middle);
    }
}

bool mx_planes_bound(mx_family *family, const mx_family_mean *near, mx_activity_sum *sum, double *lines) {
    double offset = sum->constant, magnitude = sum->magnitude, slopes[MX_CELL_CAPACITY] = {0};
    memset(lines, 0, 2 * (size_t)family->layout.length * sizeof *lines);
    for (mx_sum_term *plane = sum->terms; plane < sum->terms + sum->term_count; plane++) {
        magnitude +=
            sum->is_step ? fit_step_plane(family, near, plane) : fit_plane(family, near, plane, lines);
        offset += plane->offset;
    }
    for (int j = 1; j < family->slot_count; j++)
        if (sum->weights[j] != 0) {
            sum->amounts[j] = fit_amount(family, sum, j);
            slopes[j] =
                sum->amounts[j].on_beta * mx_members_moles(family->members)[family->slots[j].members[0]];
            offset += sum->amounts[j].offset;
            magnitude += sum->amounts[j].magnitude;
        }
    for (int j = 0; j < family->slot_count; j++)
        slopes[j] += offset - MX_FAMILY_MARGIN * magnitude;
    add_planes(family, sum, slopes, lines);
    choose_tangents(family, near, sum);
    mx_optional_groups_bound(family, sum, lines);
    return family->kernels->is_moderate(&family->layout, lines);
}

double mx_planes_blame(mx_family *family, const mx_activity_sum *sum, const mx_family_point *point,
                       double weight, mx_blame *blame) {
    double value = sum->constant + mx_optional_groups_blame(family, sum, point, weight, blame);
    for (const mx_sum_term *plane = sum->terms; plane < sum->terms + sum->term_count; plane++) {
        double alpha = mx_family_value(family, point, plane->alpha),
               beta = mx_family_value(family, point, plane->beta);
        double exact = term_value(sum, plane, alpha, beta);
        double error =
            weight *
            mx_min(mx_max(exact - plane->offset - plane->on_alpha * alpha - plane->on_beta * beta, 0),
                   MX_LARGEST_BLAME);
        double share = is_constant(family, plane->alpha) ? 0 : BLAME_ON_ALPHA;
        blame->features[plane->alpha] += share * error;
        blame->features[plane->beta] += (1 - share) * error;
        value += exact;
    }
    for (int j = 1; j < family->slot_count; j++)
        if (sum->weights[j] != 0) {
            double y = sum->weights[j],
                   moles = point->lambda[j] * mx_members_moles(family->members)[point->members[j]];
            mx_sum_term own = {.factor = 1, .of_alpha = y, .of_beta = sum->is_step ? y : 0};
            double exact = term_value(sum, &own, moles, moles);
            blame->amounts[j] += weight * (exact - sum->amounts[j].offset - sum->amounts[j].on_beta * moles);
            value += exact;
        }
    return value;
}
