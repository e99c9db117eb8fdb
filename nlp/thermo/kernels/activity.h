/* UNIFAC with one composition in each lane. */
#ifndef MX_NLP_THERMO_KERNELS_ACTIVITY_H
#define MX_NLP_THERMO_KERNELS_ACTIVITY_H

#include "nlp/thermo/kernels/elementary.h"

#ifdef SINGLE_PRECISION
#define NEGLIGIBLE (-60.0) /* the logarithm of a fraction that affects no activity coefficient */
typedef mx_rounded_mixture coefficients;
#else
typedef mx_mixture coefficients;
#endif

BY_COUNT void linear_forms(int n, const coefficients *mixture, const lanes *restrict x, lanes *restrict alpha,
                           lanes *restrict beta) {
    for (int t = 0; t < mixture->term_count; t++) {
        lanes a = {0}, b = {0};
        MX_UNROLLED
        for (int i = 0; i < n; i++) {
            a = fused(spread(mixture->alpha[t][i]), x[i], a);
            b = fused(spread(mixture->beta[t][i]), x[i], b);
        }
        alpha[t] = a;
        beta[t] = b;
    }
}

BY_COUNT void excess_of(int n, const coefficients *mixture, const lanes *restrict x, lanes *restrict result) {
    lanes ratio[MX_MAX_TERMS], logarithm[MX_MAX_TERMS], sums[MX_MAX_COMPONENTS];
    linear_forms(n, mixture, x, ratio, logarithm);
    for (int t = 0; t < mixture->term_count; t++) {
        ratio[t] /= logarithm[t];
        logarithm[t] = lanes_log(logarithm[t]);
    }
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        sums[i] = spread(mixture->constant[i]);
    for (int t = 0; t < mixture->term_count; t++) {
        MX_UNROLLED
        for (int i = 0; i < n; i++)
            sums[i] = fused(spread(mixture->alpha[t][i]), logarithm[t],
                            fused(spread(mixture->beta[t][i]), ratio[t], sums[i]));
    }
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        result[i] = sums[i];
}

/* That of one liquid less that of another. Each term then takes one logarithm, and one product with it. */
BY_COUNT void excess_difference(int n, const coefficients *mixture, const lanes *restrict plus,
                                const lanes *restrict minus, lanes *restrict result) {
    lanes ratio[MX_MAX_TERMS], logarithm[MX_MAX_TERMS], sums[MX_MAX_COMPONENTS];
    for (int t = 0; t < mixture->term_count; t++) {
        lanes a = {0}, b = {0}, c = {0}, d = {0};
        MX_UNROLLED
        for (int i = 0; i < n; i++) {
            lanes alpha = spread(mixture->alpha[t][i]), beta = spread(mixture->beta[t][i]);
            a = fused(alpha, plus[i], a);
            b = fused(beta, plus[i], b);
            c = fused(alpha, minus[i], c);
            d = fused(beta, minus[i], d);
        }
        lanes inverse = 1 / d;
        ratio[t] = a / b - c * inverse;
        logarithm[t] = b * inverse;
    }
    for (int t = 0; t < mixture->term_count; t++)
        logarithm[t] = lanes_log(lanes_min(lanes_max(logarithm[t], spread(1e-37)), spread(1e37)));
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        sums[i] = spread(0);
    for (int t = 0; t < mixture->term_count; t++) {
        MX_UNROLLED
        for (int i = 0; i < n; i++)
            sums[i] += fused(spread(mixture->alpha[t][i]), logarithm[t], mixture->beta[t][i] * ratio[t]);
    }
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        result[i] = sums[i];
}

KERNEL void lanes_excess(const coefficients *mixture, lanes *x, lanes *result) {
    MX_WITH_COUNT(excess_of, mixture->count, mixture, x, result);
}

#endif
