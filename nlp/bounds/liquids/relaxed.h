/* A liquid whose amounts are linear in the coordinates of a cell, and affine enclosures of its activities
 * there. Their width is of second order in the cell's. With the terms of nlp/bounds/liquids/enclosure.h but
 * the first,
 *
 *     ln a_i = ln x_i + c_i + 1 + sum_t [alpha_ti ln beta_t + beta_ti alpha_t / beta_t]
 *
 * so each logarithm and each ratio is enclosed once, and any weighted sum of the ln a_i follows. */
#ifndef MX_NLP_BOUNDS_LIQUIDS_RELAXED_H
#define MX_NLP_BOUNDS_LIQUIDS_RELAXED_H

#include "nlp/bounds/arithmetic/cell.h"
#include "nlp/bounds/liquids/enclosure.h"

/* Over a range of v, ln v - slope v lies in `offset`. */
typedef struct {
    double slope;
    mx_interval offset;
} mx_log_model;

typedef struct {
    mx_form alpha, beta;
    mx_interval corner_ratios; /* alpha / beta anywhere on the simplex */

    /* For the cell last given to mx_relaxed_prepare: alpha / beta - ratio_slope (alpha - ratio beta) lies in
     * ratio_offset. */
    mx_interval beta_range;
    mx_log_model logarithm;
    double ratio, ratio_slope;
    mx_interval ratio_offset;
} mx_relaxed_term;

typedef struct {
    const mx_enclosure *mixture;
    int count; /* of components, and of coordinates */
    mx_form amount[MX_CELL_CAPACITY];
    mx_relaxed_term terms[MX_ENCLOSURE_TERMS];
} mx_relaxed_liquid;

/* An enclosure of a function over a cell, and roughly how much of its width is due to each side. */
typedef struct {
    mx_form form;
    double error_share[MX_CELL_CAPACITY];
} mx_relaxed_sum;

/* The amounts must be at least 0, and the mixture must outlive the liquid. */
void mx_relaxed_load(mx_relaxed_liquid *liquid, const mx_enclosure *mixture, const mx_form *amounts);

/* Prepares the functions below, which are then valid on this cell and any part of it. */
void mx_relaxed_prepare(mx_relaxed_liquid *liquid, const mx_cell *cell);

/* ln a_i - ln x_i - level, where x_i is the amount and not the fraction. */
mx_relaxed_sum mx_relaxed_activity_rest(const mx_relaxed_liquid *liquid, const mx_cell *cell, int i,
                                        mx_interval level);

/* Adds weight times the logarithm of a form, or of x_i. */
void mx_relaxed_add_log(const mx_cell *cell, const mx_form *amount, double weight,
                        mx_relaxed_sum *relaxation);
void mx_relaxed_add_log_amount(const mx_relaxed_liquid *liquid, const mx_cell *cell, int i, double weight,
                               mx_relaxed_sum *relaxation);

/* sum_i y_i (ln a_i(y) - ln a_i(x) + tolerance) for trial amounts y >= 0: below 0 only where the liquid fails
 * the tangent-plane test. */
mx_relaxed_sum mx_relaxed_tangent_distance(const mx_relaxed_liquid *liquid, const mx_cell *cell,
                                           const double *y);

/* The same for the trial phase y_i = ratios_i x_i, which moves with the liquid. The ratios must be positive.
 * The width is of second order in their distance from 1 too, which suits a shallow split. */
mx_relaxed_sum mx_relaxed_moving_distance(const mx_relaxed_liquid *liquid, const mx_cell *cell,
                                          const double *ratios);

/* Approximate mole fractions at a point. */
void mx_relaxed_fractions(const mx_relaxed_liquid *liquid, const double *lambda, double *x);

#endif
