/* UNIFAC with one composition in each lane. */
#ifndef MX_NLP_THERMO_KERNELS_ACTIVITY_H
#define MX_NLP_THERMO_KERNELS_ACTIVITY_H

#include "nlp/thermo/kernels/lanes.h"

/* Keeps logarithms off the vector library's slow path. */
#define SMALLEST_AMOUNT 1e-290

KERNEL void linear_forms(const mx_mixture *mixture, const lanes *x, lanes *alpha, lanes *beta) {
    for (int t = 0; t < mixture->term_count; t++) {
        lanes a = {0}, b = {0};
        for (int i = 0; i < mixture->count; i++) {
            a = fused(spread(mixture->alpha[t][i]), x[i], a);
            b = fused(spread(mixture->beta[t][i]), x[i], b);
        }
        alpha[t] = a;
        beta[t] = b;
    }
}

KERNEL void lanes_excess(const mx_mixture *mixture, const lanes *x, lanes *result) {
    lanes ratio[MX_MAX_TERMS], logarithm[MX_MAX_TERMS];
    linear_forms(mixture, x, ratio, logarithm);
    for (int t = 0; t < mixture->term_count; t++) {
        ratio[t] /= logarithm[t];
        logarithm[t] = lanes_log(logarithm[t]);
    }
    for (int i = 0; i < mixture->count; i++) {
        lanes first = spread(mixture->constant[i]), second = {0};
        for (int t = 0; t < mixture->term_count; t++) {
            first = fused(spread(mixture->alpha_by_component[i][t]), logarithm[t], first);
            second = fused(spread(mixture->beta_by_component[i][t]), ratio[t], second);
        }
        result[i] = first + second;
    }
}

KERNEL void evaluate_rows(const mx_mixture *mixture, int count, mx_vector *x, bool add_ideal,
                          mx_vector *rows) {
    for (int first = 0; first < count; first += WIDTH) {
        lanes amounts[MX_MAX_COMPONENTS], result[MX_MAX_COMPONENTS];
        gather(x[first], sizeof *x, count - first, mixture->count, amounts);
        lanes_excess(mixture, amounts, result);
        for (int i = 0; add_ideal && i < mixture->count; i++)
            result[i] += lanes_log(lanes_max(amounts[i], spread(SMALLEST_AMOUNT)));
        scatter(result, mixture->count, rows[first], sizeof *rows, count - first);
    }
}

KERNEL void excess(const mx_mixture *mixture, int count, mx_vector *x, mx_vector *result) {
    evaluate_rows(mixture, count, x, false, result);
}

KERNEL void potentials(const mx_mixture *mixture, int count, mx_vector *x, mx_vector *result) {
    evaluate_rows(mixture, count, x, true, result);
}

#endif
