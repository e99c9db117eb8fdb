/* Roots of the solubility equation, one path in each lane.
 *
 * Against u = ln x_0, the residual ln a_0 - ln_activity is concave on its dilute branch and convex on its
 * concentrated one, so Newton's method from either end meets the outermost root first. */
#ifndef MX_NLP_THERMO_KERNELS_SATURATION_H
#define MX_NLP_THERMO_KERNELS_SATURATION_H

#include "nlp/thermo/kernels/activity.h"

#define MOST_DILUTE (-600.0)

typedef struct {
    lanes alpha[MX_MAX_TERMS], beta[MX_MAX_TERMS], alpha_slope[MX_MAX_TERMS], beta_slope[MX_MAX_TERMS];
} path_forms;

/* With its first two derivatives by u. */
KERNEL lanes solute_potential(const coefficients *mixture, const path_forms *forms, lanes u, lanes *slope,
                              lanes *bend) {
    lanes x = lanes_exp(lanes_max(u, spread(NEGLIGIBLE))), value = spread(mixture->constant[0]);
    lanes first = {0}, second = {0};
    for (int t = 0; t < mixture->term_count; t++) {
        real own_alpha = mixture->alpha[t][0], own_beta = mixture->beta[t][0];
        /* Near the end of a path, rounding could leave nothing. */
        lanes beta = lanes_max(fused(x, forms->beta_slope[t], forms->beta[t]), 1e-7f * forms->beta[t]);
        lanes inverse = 1 / beta, growth = forms->beta_slope[t] * inverse;
        lanes ratio = fused(x, forms->alpha_slope[t], forms->alpha[t]) * inverse;
        lanes ratio_change = own_beta * fused(-ratio, growth, forms->alpha_slope[t] * inverse);
        lanes change = fused(spread(own_alpha), growth, ratio_change);
        value = fused(spread(own_beta), ratio, value);
        if (own_alpha != 0)
            value = fused(spread(own_alpha), lanes_log(beta), value);
        first += change;
        second = fused(-growth, change + ratio_change, second);
    }
    *slope = fused(x, first, spread(1));
    *bend = x * fused(x, second, first);
    return u + value;
}

/* `near` is the last point with the start's sign, and `far` the first beyond a root, or the path's end. */
KERNEL void find_roots(const coefficients *mixture, const path_forms *forms, double ln_activity, double top,
                       bool highest, lanes *root, lanes *residual) {
    real direction = highest ? -1 : 1;
    lanes u = spread(highest ? top : MOST_DILUTE), near = u, far = spread(highest ? MOST_DILUTE : top);
    /* Nearly pure solute is ideal and oversaturated, so the first step from there needs no evaluation. */
    bool ideal_top = highest && top > -0.01 && ln_activity < -0.1;
    if (ideal_top)
        u = spread(ln_activity);
    lanes sign = spread(1), least = spread(INFINITY), least_at = u;
    lane_mask bracketed = {0}, found = {0}, done = {0};
    for (int iteration = 0; iteration < 40 && any(~done); iteration++) {
        lanes slope, bend, value = solute_potential(mixture, forms, u, &slope, &bend) - (real)ln_activity;
        if (iteration == 0 && !ideal_top)
            sign = pick(value < 0, spread(-1), spread(1));
        lane_mask crossed = sign * value < 0, closer = magnitude(value) < least;
        least = pick(closer, magnitude(value), least);
        least_at = pick(closer, u, least_at);
        bracketed |= crossed;
        near = pick(crossed, near, u);
        far = pick(crossed, u, far);

        lanes descent = -direction * sign * slope;
        lanes step = direction * sign * value / lanes_max(descent, spread(0.1));
        /* Close to a root, Halley's correction saves an iteration. */
        lanes correction = 0.5f * step * bend / lanes_max(descent, spread(0.1)) * (direction * sign);
        lane_mask close = (magnitude(correction) < 0.1f) & (descent > 0.1f);
        step = pick(close, step * (1 + correction * (1 + correction)), step);
        /* A path that ends undersaturated has roots only around a hump, which long steps would jump. */
        lane_mask hump = (sign * direction > 0) & ~bracketed;
        step = pick(hump, lanes_max(step, 0.1f * u - 0.15f), step);
        lanes next = u + step;
        lane_mask beyond = (direction * (next - far) > 0) | (direction * (next - near) < 0);
        next = pick(beyond, pick(bracketed, 0.5f * (near + far), far), next);
        lane_mask settled = close & (magnitude(step) < 0.03f) & (magnitude(correction) < 0.02f) & ~beyond;
        settled |= bracketed & (magnitude(far - near) < 1e-4f);
        lane_mask exhausted = ~bracketed & ((u == far) | (hump & (u < -12)));
        u = pick(done, u, next);
        found |= settled & ~done;
        done |= settled | exhausted;
    }
    found |= bracketed;
    *root = pick(found, u, least_at);
    *residual = pick(found, spread(0), least);
}

BY_COUNT void load_forms(int n, const coefficients *mixture, real (*rows)[MX_BLOCK_PATHS], int place,
                         lanes *alpha, lanes *beta) {
    lanes x[MX_MAX_COMPONENTS];
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        x[i] = load(&rows[i][place]);
    linear_forms(n, mixture, x, alpha, beta);
}

TARGET void IN_SET(saturate_blocks)(const mx_mixture *exact, double ln_activity, double limit, bool highest,
                                    int path_count, mx_path_block *blocks) {
    const coefficients *mixture = &exact->rounded;
    double top = log(limit);
    for (int first = 0; first < path_count; first += WIDTH) {
        mx_path_block *block = &blocks[first / MX_BLOCK_PATHS];
        int place = first % MX_BLOCK_PATHS;
        path_forms forms;
        lanes ln_root, residual;
        MX_WITH_COUNT(load_forms, mixture->count, mixture, block->origin, place, forms.alpha, forms.beta);
        MX_WITH_COUNT(load_forms, mixture->count, mixture, block->direction, place, forms.alpha_slope,
                      forms.beta_slope);
        find_roots(mixture, &forms, ln_activity, top, highest, &ln_root, &residual);
        store(&block->ln_root[place], ln_root);
        store(&block->residual[place], residual);
        store(&block->root[place], lanes_exp(lanes_max(ln_root, spread(NEGLIGIBLE))));
    }
}

#endif
