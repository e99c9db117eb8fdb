/* UNIFAC with one composition in each lane. */
#ifndef MX_NLP_THERMO_KERNELS_ACTIVITY_H
#define MX_NLP_THERMO_KERNELS_ACTIVITY_H

#include "nlp/thermo/kernels/lanes.h"

/* Keeps logarithms off the vector library's slow path. */
#define SMALLEST_AMOUNT 1e-290

BY_COUNT void linear_forms(int n, const mx_mixture *mixture, const lanes *restrict x, lanes *restrict alpha,
                           lanes *restrict beta) {
    for (int t = 0; t < mixture->term_count; t++) {
        lanes a = {0}, b = {0};
        UNROLLED
        for (int i = 0; i < n; i++) {
            a = fused(spread(mixture->alpha[t][i]), x[i], a);
            b = fused(spread(mixture->beta[t][i]), x[i], b);
        }
        alpha[t] = a;
        beta[t] = b;
    }
}

BY_COUNT void excess_of(int n, const mx_mixture *mixture, const lanes *x, lanes *result) {
    lanes ratio[MX_MAX_TERMS], logarithm[MX_MAX_TERMS], sums[MX_MAX_COMPONENTS];
    linear_forms(n, mixture, x, ratio, logarithm);
    for (int t = 0; t < mixture->term_count; t++) {
        ratio[t] /= logarithm[t];
        logarithm[t] = lanes_log(logarithm[t]);
    }
    UNROLLED
    for (int i = 0; i < n; i++)
        sums[i] = spread(mixture->constant[i]);
    for (int t = 0; t < mixture->term_count; t++) {
        UNROLLED
        for (int i = 0; i < n; i++)
            sums[i] += fused(spread(mixture->alpha[t][i]), logarithm[t], mixture->beta[t][i] * ratio[t]);
    }
    UNROLLED
    for (int i = 0; i < n; i++)
        result[i] = sums[i];
}

KERNEL void lanes_excess(const mx_mixture *mixture, const lanes *x, lanes *result) {
    WITH_COUNT(excess_of, mixture->count, mixture, x, result);
}

KERNEL void potentials(const mx_mixture *mixture, int count, mx_vector *x, mx_vector *rows) {
    for (int first = 0; first < count; first += WIDTH) {
        lanes amounts[MX_MAX_COMPONENTS], result[MX_MAX_COMPONENTS];
        gather(x[first], sizeof *x, count - first, mixture->count, amounts);
        lanes_excess(mixture, amounts, result);
        for (int i = 0; i < mixture->count; i++)
            result[i] += lanes_log(lanes_max(amounts[i], spread(SMALLEST_AMOUNT)));
        scatter(result, mixture->count, rows[first], sizeof *rows, count - first);
    }
}

#endif
