/* Affine enclosures of functions on a box. Each variable is v_k = mid_k + radius_k xi_k with |xi_k| <= 1, and
 * a form of f guarantees, at every point of the space, |f - centre - sum_k slope_k xi_k| <= error   and   f
 * in range, in exact arithmetic: rounding goes into the error. A form whose error is not finite says nothing.
 */
#ifndef MX_NLP_BOUNDS_ARITHMETIC_AFFINE_H
#define MX_NLP_BOUNDS_ARITHMETIC_AFFINE_H

#include <float.h>

#include "core/study.h"
#include "nlp/bounds/arithmetic/interval.h"

enum { MX_BOX_MAX_VARIABLES = 2 * MX_MAX_COMPONENTS + MX_MAX_SIZE + 2 };

/* The points of a box at which each of the leading groups of simplex_size variables sums to 1. */
typedef struct {
    int count, simplex_count, simplex_size;
    mx_interval bounds[MX_BOX_MAX_VARIABLES];
    double mid[MX_BOX_MAX_VARIABLES], radius[MX_BOX_MAX_VARIABLES];
} mx_affine_space;

typedef struct {
    double centre, error;
    double norm; /* at least |centre| + sum_k |slope_k| */
    mx_interval range;
    double slope[MX_BOX_MAX_VARIABLES];
} mx_affine;

/* An upper bound on a non-negative expression of up to 1,000 sums and products of non-negative numbers, from
 * its floating-point value. The constant covers underflow. */
static inline double mx_affine_inflate(double value) {
    return value * (1 + 0x1p-40) + 0x1p-300;
}

/* The rounding error of a sum of up to 100 products whose absolute values add up to the magnitude. */
static inline double mx_affine_rounding(double magnitude) {
    return mx_affine_inflate(128 * DBL_EPSILON * magnitude);
}

void mx_affine_space_init(mx_affine_space *space, int count, const mx_interval *bounds, int simplex_count,
                          int simplex_size);

/* In all of these the result must not be one of the operands. */
void mx_affine_constant(const mx_affine_space *space, mx_interval value, mx_affine *form);
void mx_affine_variable(const mx_affine_space *space, int variable, mx_affine *form);
/* sum_k weights[k] v_(first + k), over one simplex. */
void mx_affine_linear(const mx_affine_space *space, int first, const mx_interval *weights, mx_affine *form);
/* A form on the part, whose variables are those of the space from `first` on. */
void mx_affine_embed(const mx_affine_space *space, int first, const mx_affine_space *part, const mx_affine *x,
                     mx_affine *form);

/* sum += factor x, and sum += value. */
void mx_affine_add(const mx_affine_space *space, mx_interval factor, const mx_affine *x, mx_affine *sum);
void mx_affine_shift(mx_interval value, mx_affine *sum);
/* a x + b y */
void mx_affine_combine(const mx_affine_space *space, mx_interval a, const mx_affine *x, mx_interval b,
                       const mx_affine *y, mx_affine *form);

/* Narrows the range to that of the linear part over the space. The functions below are only as tight as their
 * operands' ranges. */
void mx_affine_tighten(const mx_affine_space *space, mx_affine *form);

void mx_affine_product(const mx_affine_space *space, const mx_affine *x, const mx_affine *y, mx_affine *form);
void mx_affine_ratio(const mx_affine_space *space, const mx_affine *x, const mx_affine *y, mx_affine *form);
void mx_affine_log(const mx_affine_space *space, const mx_affine *x, mx_affine *form);

/* The linear part at xi: an estimate, not a bound. */
double mx_affine_estimate(const mx_affine_space *space, const mx_affine *form, const double *xi);

#endif
