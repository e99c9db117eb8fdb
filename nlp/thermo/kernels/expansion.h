/* UNIFAC and its derivatives at one composition, with terms or components in the lanes. */
#ifndef MX_NLP_THERMO_KERNELS_EXPANSION_H
#define MX_NLP_THERMO_KERNELS_EXPANSION_H

#include "nlp/thermo/kernels/activity.h"

/* alpha_t and beta_t of the weights, for the vector of terms that starts at t. */
KERNEL void weigh_terms(const mx_mixture *mixture, int t, const double *weights, lanes *alpha, lanes *beta) {
    lanes a = {0}, b = {0};
    for (int i = 0; i < mixture->count; i++) {
        a = fused(load(&mixture->alpha_by_component[i][t]), spread(weights[i]), a);
        b = fused(load(&mixture->beta_by_component[i][t]), spread(weights[i]), b);
    }
    *alpha = a;
    *beta = b;
}

/* sum_t u_t beta_ti beta_tj + v_t (alpha_ti beta_tj + beta_ti alpha_tj): both derivatives have this form. */
KERNEL void sum_pairs(const mx_mixture *mixture, const double *u, const double *v, mx_matrix result) {
    for (int j = 0; j < mixture->count; j += WIDTH) {
        lanes with_beta[MX_MAX_TERMS], with_alpha[MX_MAX_TERMS];
        for (int t = 0; t < mixture->term_count; t++) {
            lanes beta = load(&mixture->beta[t][j]);
            with_beta[t] = fused(spread(u[t]), beta, spread(v[t]) * load(&mixture->alpha[t][j]));
            with_alpha[t] = spread(v[t]) * beta;
        }
        for (int i = 0; i < mixture->count; i++) {
            lanes first = {0}, second = {0};
            for (int t = 0; t < mixture->term_count; t++) {
                first = fused(spread(mixture->beta_by_component[i][t]), with_beta[t], first);
                second = fused(spread(mixture->alpha_by_component[i][t]), with_alpha[t], second);
            }
            store(&result[i][j], first + second);
        }
    }
}

KERNEL void expand(const mx_mixture *mixture, mx_liquid *liquid, bool with_jacobian) {
    double logarithm[MX_MAX_TERMS], u[MX_MAX_TERMS];
    for (int t = 0; t < mixture->term_count; t += WIDTH) {
        lanes alpha, beta;
        weigh_terms(mixture, t, liquid->x, &alpha, &beta);
        lanes inverse = 1 / beta, ratio = alpha * inverse;
        store(&liquid->inverse[t], inverse);
        store(&liquid->ratio[t], ratio);
        store(&u[t], -ratio * inverse);
        store(&logarithm[t], lanes_log(beta));
    }
    for (int i = mixture->count; i % WIDTH != 0; i++)
        liquid->x[i] = 1;
    for (int i = 0; i < mixture->count; i += WIDTH) {
        lanes first = load(&mixture->constant[i]), second = {0};
        for (int t = 0; t < mixture->term_count; t++) {
            first = fused(load(&mixture->alpha[t][i]), spread(logarithm[t]), first);
            second = fused(load(&mixture->beta[t][i]), spread(liquid->ratio[t]), second);
        }
        lanes sum = first + second;
        store(&liquid->excess[i], sum);
        store(&liquid->potential[i],
              sum + lanes_log(lanes_max(load(&liquid->x[i]), spread(SMALLEST_AMOUNT))));
    }
    if (with_jacobian)
        sum_pairs(mixture, u, liquid->inverse, liquid->jacobian);
}

KERNEL void curvature(const mx_mixture *mixture, const mx_liquid *liquid, const double *weights,
                      mx_matrix result) {
    double u[MX_MAX_TERMS], v[MX_MAX_TERMS];
    for (int t = 0; t < mixture->term_count; t += WIDTH) {
        lanes alpha, beta, square = load(&liquid->inverse[t]) * load(&liquid->inverse[t]);
        weigh_terms(mixture, t, weights, &alpha, &beta);
        store(&u[t], square * (2 * load(&liquid->ratio[t]) * beta - alpha));
        store(&v[t], -square * beta);
    }
    sum_pairs(mixture, u, v, result);
}

#endif
