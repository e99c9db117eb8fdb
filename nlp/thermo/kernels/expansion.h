/* UNIFAC and its derivatives in double precision. At one composition the lanes hold terms or components. */
#ifndef MX_NLP_THERMO_KERNELS_EXPANSION_H
#define MX_NLP_THERMO_KERNELS_EXPANSION_H

#include "nlp/thermo/kernels/activity.h"

#define SMALLEST_AMOUNT 1e-290 /* stands for 0 in a logarithm */

/* alpha_t and beta_t of the weights, for the vector of terms that starts at t. */
BY_COUNT void weigh_terms(int n, const mx_mixture *mixture, int t, const double *weights, lanes *alpha,
                          lanes *beta) {
    lanes a = {0}, b = {0};
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        a = fused(load(&mixture->alpha_by_component[i][t]), spread(weights[i]), a);
        b = fused(load(&mixture->beta_by_component[i][t]), spread(weights[i]), b);
    }
    *alpha = a;
    *beta = b;
}

/* sum_t u_t beta_ti beta_tj + v_t (alpha_ti beta_tj + beta_ti alpha_tj): both derivatives have this form. */
BY_COUNT void sum_pairs(int n, const mx_mixture *mixture, const double *u, const double *v,
                        mx_matrix result) {
    for (int j = 0; j < n; j += WIDTH) {
        lanes sums[MX_MAX_COMPONENTS];
        MX_UNROLLED
        for (int i = 0; i < n; i++)
            sums[i] = spread(0);
        for (int t = 0; t < mixture->term_count; t++) {
            lanes beta = load(&mixture->beta[t][j]), with_alpha = v[t] * beta;
            lanes with_beta = fused(spread(u[t]), beta, v[t] * load(&mixture->alpha[t][j]));
            MX_UNROLLED
            for (int i = 0; i < n; i++)
                sums[i] = fused(spread(mixture->beta[t][i]), with_beta,
                                fused(spread(mixture->alpha[t][i]), with_alpha, sums[i]));
        }
        MX_UNROLLED
        for (int i = 0; i < n; i++)
            store(&result[i][j], sums[i]);
    }
}

BY_COUNT void expand_of(int n, const mx_mixture *mixture, mx_liquid *liquid, bool with_jacobian) {
    double logarithm[MX_MAX_TERMS], u[MX_MAX_TERMS];
    for (int t = 0; t < mixture->term_count; t += WIDTH) {
        lanes alpha, beta;
        weigh_terms(n, mixture, t, liquid->x, &alpha, &beta);
        lanes inverse = 1 / beta, ratio = alpha * inverse;
        store(&liquid->inverse[t], inverse);
        store(&liquid->ratio[t], ratio);
        store(&u[t], -ratio * inverse);
        store(&logarithm[t], lanes_log(beta));
    }
    for (int i = 0; i < n; i += WIDTH) {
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
        sum_pairs(n, mixture, u, liquid->inverse, liquid->jacobian);
}

BY_COUNT void curvature_of(int n, const mx_mixture *mixture, const mx_liquid *liquid, const double *weights,
                           mx_matrix result) {
    double u[MX_MAX_TERMS], v[MX_MAX_TERMS];
    for (int t = 0; t < mixture->term_count; t += WIDTH) {
        lanes alpha, beta, square = load(&liquid->inverse[t]) * load(&liquid->inverse[t]);
        weigh_terms(n, mixture, t, weights, &alpha, &beta);
        store(&u[t], square * (2 * load(&liquid->ratio[t]) * beta - alpha));
        store(&v[t], -square * beta);
    }
    sum_pairs(n, mixture, u, v, result);
}

KERNEL void potentials(const mx_mixture *mixture, int count, mx_vector *x, mx_vector *rows) {
    lanes amounts[MX_MAX_COMPONENTS] = {0}, result[MX_MAX_COMPONENTS];
    for (int first = 0; first < count; first += WIDTH) {
        gather(x[first], sizeof *x, count - first, mixture->count, amounts);
        lanes_excess(mixture, amounts, result);
        for (int i = 0; i < mixture->count; i++)
            result[i] += lanes_log(lanes_max(amounts[i], spread(SMALLEST_AMOUNT)));
        scatter(result, mixture->count, rows[first], sizeof *rows, count - first);
    }
}

KERNEL void expand(const mx_mixture *mixture, mx_liquid *liquid, bool with_jacobian) {
    MX_WITH_COUNT(expand_of, mixture->count, mixture, liquid, with_jacobian);
}

KERNEL void curvature(const mx_mixture *mixture, const mx_liquid *liquid, const double *weights,
                      mx_matrix result) {
    MX_WITH_COUNT(curvature_of, mixture->count, mixture, liquid, weights, result);
}

#endif
