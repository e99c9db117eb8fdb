/* Interval arithmetic in IEEE 754 doubles, rounded to nearest. Every result contains the exact result for all
 * values of its operands. An endpoint that is NaN says nothing about its side, so write each test that
 * discards something as a comparison that NaN fails: `if (x.lo > 0)`, never `if (!(x.lo <= 0))`. */
#ifndef MX_NLP_BOUNDS_ARITHMETIC_INTERVAL_H
#define MX_NLP_BOUNDS_ARITHMETIC_INTERVAL_H

#include <float.h>
#include <math.h>
#include <stdbool.h>

#include "core/base/dense.h"

#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || FLT_EVAL_METHOD != 0
#error "Rigorous bounds need IEEE 754 double arithmetic: build without -ffast-math, and with SSE2 on x86"
#endif

typedef struct {
    double lo, hi;
} mx_interval;

/* Covers underflow, flushed to zero or not, and is large enough that products of it are not subnormal. */
#define MX_ROUNDING_FLOOR 0x1p-460
/* The relative error allowed to the C library's log and exp: 4 to 8 units in the last place. glibc keeps
 * below 1. */
#define MX_LIBM_ERROR 0x1p-50

/* |x| 2^-52 is at least the spacing of doubles at x, so these pass x's neighbours, between which lies any
 * real number that rounds to x. */
static inline double mx_round_down(double x) {
    return x - (fabs(x) * DBL_EPSILON + MX_ROUNDING_FLOOR);
}

static inline double mx_round_up(double x) {
    return x + (fabs(x) * DBL_EPSILON + MX_ROUNDING_FLOOR);
}

static inline mx_interval mx_interval_point(double x) {
    return (mx_interval){x, x};
}

/* For endpoints that each come from one correctly rounded operation. */
static inline mx_interval mx_interval_outward(double lo, double hi) {
    return (mx_interval){mx_round_down(lo), mx_round_up(hi)};
}

/* Contains the decimal number that was read as x. */
static inline mx_interval mx_interval_around(double x) {
    return mx_interval_outward(x, x);
}

static inline mx_interval mx_interval_negate(mx_interval a) {
    return (mx_interval){-a.hi, -a.lo};
}

static inline mx_interval mx_interval_add(mx_interval a, mx_interval b) {
    return mx_interval_outward(a.lo + b.lo, a.hi + b.hi);
}

static inline mx_interval mx_interval_subtract(mx_interval a, mx_interval b) {
    return mx_interval_outward(a.lo - b.hi, a.hi - b.lo);
}

static inline mx_interval mx_interval_shift(mx_interval a, double b) {
    return mx_interval_outward(a.lo + b, a.hi + b);
}

static inline mx_interval mx_interval_scale(mx_interval a, double b) {
    double p = a.lo * b, q = a.hi * b;
    return mx_interval_outward(b < 0 ? q : p, b < 0 ? p : q);
}

/* The hull of four rounded corner values, where p and s between them involve all four endpoints. */
static inline mx_interval mx_interval_of_corners(double p, double q, double r, double s) {
    double unknown = 0 * (p + s); /* NaN if an endpoint was NaN or infinite, which min and max could drop */
    return mx_interval_outward(mx_min(mx_min(p, q), mx_min(r, s)) + unknown,
                               mx_max(mx_max(p, q), mx_max(r, s)) + unknown);
}

static inline mx_interval mx_interval_multiply(mx_interval a, mx_interval b) {
    return mx_interval_of_corners(a.lo * b.lo, a.lo * b.hi, a.hi * b.lo, a.hi * b.hi);
}

/* Unknown unless b excludes 0. */
static inline mx_interval mx_interval_divide(mx_interval a, mx_interval b) {
    if (!(b.lo > 0 || b.hi < 0))
        return (mx_interval){NAN, NAN};
    return mx_interval_of_corners(a.lo / b.lo, a.lo / b.hi, a.hi / b.lo, a.hi / b.hi);
}

/* Of the positive part of a: the lower end is -infinity if a reaches 0. */
static inline mx_interval mx_interval_log(mx_interval a) {
    double lo = a.lo > 0 ? log(a.lo) : -INFINITY;
    double hi = a.hi == a.lo ? lo : log(a.hi);
    return mx_interval_outward(lo - fabs(lo) * MX_LIBM_ERROR, hi + fabs(hi) * MX_LIBM_ERROR);
}

static inline mx_interval mx_interval_exp(mx_interval a) {
    double lo = exp(a.lo), hi = a.hi == a.lo ? lo : exp(a.hi);
    return (mx_interval){mx_max(mx_round_down(lo * (1 - MX_LIBM_ERROR)), 0),
                         mx_round_up(hi * (1 + MX_LIBM_ERROR))};
}

/* Takes each end from whichever operand knows it. The result may be empty. */
static inline mx_interval mx_interval_intersect(mx_interval a, mx_interval b) {
    return (mx_interval){a.lo > b.lo || isnan(b.lo) ? a.lo : b.lo, a.hi < b.hi || isnan(b.hi) ? a.hi : b.hi};
}

static inline mx_interval mx_interval_hull(mx_interval a, mx_interval b) {
    return (mx_interval){a.lo < b.lo || isnan(a.lo) ? a.lo : b.lo, a.hi > b.hi || isnan(a.hi) ? a.hi : b.hi};
}

static inline bool mx_interval_is_empty(mx_interval a) {
    return a.lo > a.hi;
}

/* These two are approximate: they guide choices, and bound nothing. */
static inline double mx_interval_middle(mx_interval a) {
    return 0.5 * (a.lo + a.hi);
}

static inline double mx_interval_width(mx_interval a) {
    return a.hi - a.lo;
}

static inline mx_interval mx_interval_dot(int count, const mx_interval *a, const mx_interval *b) {
    mx_interval sum = {0, 0};
    for (int i = 0; i < count; i++)
        sum = mx_interval_add(sum, mx_interval_multiply(a[i], b[i]));
    return sum;
}

#endif
