/* Functions of a family's liquids that are at most 0 at every feasible point. With the terms of
 * nlp/bounds/liquids/enclosure.h, a weighted sum of the ln a_i is
 *
 *     constant + sum_i y_i ln x_i + sum_t [alpha_t(y) ln beta_t + beta_t(y) alpha_t / beta_t].
 *
 * For a step y, the terms are those of mx_step_box. */
#ifndef MX_NLP_BOUNDS_FAMILY_PLANES_SUMS_H
#define MX_NLP_BOUNDS_FAMILY_PLANES_SUMS_H

#include <string.h>

#include "nlp/bounds/family/node.h"
#include "nlp/bounds/family/planes/envelope.h"

typedef struct {
    int alpha, beta; /* features */
    bool is_group;
    double factor, of_alpha, of_beta; /* the last two are those of y */
    double offset, on_alpha, on_beta; /* of the plane below it, from mx_planes_bound */
} mx_sum_term;

/* With member m in slot j, a group's S_k is beyond rests[j] + (S_k of m - price) lambda_j. */
typedef struct {
    double price, rests[MX_CELL_CAPACITY];
} mx_contact_limit;

typedef struct {
    int liquid;
    bool is_step;
    double weights[MX_CELL_CAPACITY]; /* y: of the solute, and of slots that have one member */
    double forms[MX_MAX_FORMS];       /* of y */
    double constant, magnitude;       /* the second is of what went into the first */

    mx_group_set planar; /* the groups that are surely present, and so are among the terms */
    int term_count;
    mx_sum_term terms[MX_ENCLOSURE_TERMS];
    mx_envelope_plane amounts[MX_CELL_CAPACITY]; /* likewise, below each slot's own term */

    /* For the other groups: their limits, and the amounts at which their tangents touch. */
    mx_contact_limit contacts[MX_MAX_MAIN_GROUP];
    double touch[MX_CELL_CAPACITY];
} mx_activity_sum;

/* How much of a bound's looseness is due to each feature's range, each amount's, and each slot's set. */
typedef struct {
    double features[MX_MAX_FEATURES], amounts[MX_CELL_CAPACITY], sets[MX_CELL_CAPACITY];
} mx_blame;

static inline void mx_blame_clear(const mx_family *family, mx_blame *blame) {
    memset(blame->features, 0, (size_t)mx_feature_of(family->members, 2, 0) * sizeof *blame->features);
    memset(blame->amounts, 0, sizeof blame->amounts);
    memset(blame->sets, 0, sizeof blame->sets);
}

/* No error is blamed for more. */
#define MX_LARGEST_BLAME 1e3

/* sign (ln a_0 - ln a_solid), which is 0 in a saturated solution. */
void mx_sum_saturation(const mx_family *family, double sign, mx_activity_sum *sum);

/* Minus the tangent-plane distance of a trial phase, less the tolerance: at most 0 in a stable liquid. The
 * trial has moles of the solute, unless the liquid is the blend, and of the slots that have one member. */
void mx_sum_instability(const mx_family *family, int liquid, const double *trial, mx_activity_sum *sum);

/* The same for the trial phase that is the liquid plus a step in those moles. Every other solvent is then in
 * the trial phase as it is in the liquid, whichever it is, which suits a shallow split. The step is first cut
 * down to between -0.9 and 10 times each least amount, and so that it leaves the area as it is. */
void mx_sum_step_instability(mx_family *family, int liquid, const double *step, mx_activity_sum *sum);

#endif
