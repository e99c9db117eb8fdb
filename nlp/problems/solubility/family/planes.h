/* Linear bounds below weighted sums of a liquid's ln a_i, over a family. With the terms of
 * nlp/bounds/enclosure.h, such a sum is
 *
 *     constant + sum_i y_i ln x_i + sum_t [p_t ln beta_t + b_t alpha_t / beta_t],
 *
 * where p_t and b_t are alpha_t and beta_t of the weights y. Each term gets a plane below it. The bound is
 * then a cost for each member of each slot, per unit of that slot's lambda. The same serves for the
 * tangent-plane distance of the liquid after a fixed step y, whose terms are those of mx_step_box. */
#ifndef MX_NLP_PROBLEMS_SOLUBILITY_FAMILY_PLANES_H
#define MX_NLP_PROBLEMS_SOLUBILITY_FAMILY_PLANES_H

#include "nlp/problems/solubility/family/envelope.h"
#include "nlp/problems/solubility/family/node.h"

enum { MX_MAX_MIXED = 4 };

/* A weighted mean of points, near which a bound should be tight. It need not lie in the family. */
typedef struct {
    int count;
    double weights[MX_MAX_MIXED];
    mx_family_point points[MX_MAX_MIXED];
    double to_middle; /* how far each feature is then moved towards the middle of its range */
} mx_family_mean;

/* The term is at least offset + on_alpha alpha + on_beta beta. */
typedef struct {
    int alpha, beta;                  /* features */
    double factor, of_alpha, of_beta; /* the last two are those of y */
    double offset, on_alpha, on_beta;
} mx_term_plane;

typedef struct {
    int liquid;
    bool is_step;
    double weights[MX_CELL_CAPACITY]; /* y: of the solute, and of slots that have one member */
    double forms[MX_MAX_FORMS];       /* of y */
    double constant, magnitude;       /* the second is of what went into the first */

    /* Set by mx_planes_bound. */
    mx_group_mask planar; /* the groups that have planes; each other is bounded member by member */
    int plane_count;
    mx_term_plane planes[MX_ENCLOSURE_TERMS];
    mx_envelope_plane amounts[MX_CELL_CAPACITY]; /* below each slot's own term, in its moles */
} mx_activity_sum;

/* How much of a bound's looseness is due to each feature's range, each amount's, and each slot's set. */
typedef struct {
    double features[MX_MAX_FEATURES], amounts[MX_CELL_CAPACITY], sets[MX_CELL_CAPACITY];
} mx_blame;

/* sign (ln a_0 - ln a_solid), which is 0 in a saturated solution. */
void mx_planes_saturation(const mx_family *family, double sign, mx_activity_sum *sum);

/* Minus the tangent-plane distance of a trial phase, less the tolerance: at most 0 in a stable liquid. The
 * trial has moles of the solute, unless the liquid is the blend, and of the slots that have one member. */
void mx_planes_instability(const mx_family *family, int liquid, const double *trial, mx_activity_sum *sum);

/* The same for the trial phase that is the liquid plus a step in those moles. Every other solvent is then in
 * the trial phase as it is in the liquid, whichever it is, which suits a shallow split. The step is first cut
 * down to between -0.9 and 10 times each least amount, and so that it leaves the area as it is. */
void mx_planes_step_instability(mx_family *family, int liquid, const double *step, mx_activity_sum *sum);

/* Fills the costs, slot after slot with their padding. False if there is no finite bound. */
bool mx_planes_bound(mx_family *family, const mx_family_mean *near, mx_activity_sum *sum, double *costs);

/* Adds `weight` times the gap between the sum and its bound at a point of the family, and returns the sum. */
double mx_planes_blame(mx_family *family, const mx_activity_sum *sum, const mx_family_point *point,
                       double weight, mx_blame *blame);

/* The secant of ln lambda over a slot's range, less ln lambda: at most 0. */
double mx_planes_secant_loss(mx_interval range, double lambda);

#endif
