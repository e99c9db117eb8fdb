/* Michelsen's successive substitution for the tangent-plane test, one trial phase in each lane. A step that
 * raises the distance is halved, since plain substitution oscillates where components attract strongly. */
#ifndef MX_NLP_THERMO_KERNELS_SUBSTITUTION_H
#define MX_NLP_THERMO_KERNELS_SUBSTITUTION_H

#include "nlp/thermo/kernels/activity.h"

/* Rounding may move a distance by this much. A trial that ends nearer to the plane is left undecided. */
#define NOISE 1e-4f
#define LIKE_ACTIVITY 2.0f /* by which ln gamma may differ in a trial that is given up as near */

/* ln a and ln x of the liquid, and ln x of any twin. */
typedef struct {
    real potential[MX_MAX_COMPONENTS], ln_x[MX_MAX_COMPONENTS], ln_twin[MX_MAX_COMPONENTS];
    bool has_twin;
} reference;

typedef struct {
    lanes y[MX_MAX_COMPONENTS], ln_y[MX_MAX_COMPONENTS];
    lanes gap[MX_MAX_COMPONENTS]; /* ln a(y) - ln a(x) */
    lanes distance;
} trial_lanes;

BY_COUNT void measure_trials(int n, const coefficients *mixture, const reference *plane, trial_lanes *trial) {
    lanes_excess(mixture, trial->y, trial->gap);
    lanes distance = {0};
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        trial->gap[i] += trial->ln_y[i] - plane->potential[i];
        distance = fused(trial->y[i], trial->gap[i], distance);
    }
    trial->distance = distance;
}

BY_COUNT void step_trials(int n, const trial_lanes *from, lanes damping, trial_lanes *to) {
    lanes sum = {0}, highest = spread(-INFINITY);
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        to->ln_y[i] = fused(damping, from->distance - from->gap[i], from->ln_y[i]);
        highest = lanes_max(to->ln_y[i], highest);
    }
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        sum += to->y[i] = lanes_exp(lanes_max(to->ln_y[i] - highest, spread(NEGLIGIBLE)));
    lanes inverse = 1 / sum, ln_sum = lanes_log(sum) + highest;
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        to->y[i] *= inverse;
        to->ln_y[i] -= ln_sum;
    }
}

/* Two nearly pure liquids are close in entropy even if they treat their traces quite differently. */
BY_COUNT lane_mask is_near(int n, const trial_lanes *trial, const real *ln_x) {
    lanes relative_entropy = {0}, unlikeness = {0};
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        relative_entropy = fused(trial->y[i], trial->ln_y[i] - ln_x[i], relative_entropy);
        unlikeness = lanes_max(magnitude(trial->ln_y[i] - ln_x[i] - trial->gap[i]), unlikeness);
    }
    return (relative_entropy < spread(MX_NEAR_PHASE)) & (unlikeness < LIKE_ACTIVITY);
}

BY_COUNT lanes next_step_length(int n, const trial_lanes *trial) {
    lanes largest = {0};
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        largest = lanes_max(largest, magnitude(trial->gap[i] - trial->distance));
    return largest;
}

BY_COUNT bool substitute_lanes(int n, const coefficients *mixture, const reference *plane, int count,
                               mx_trial *trials) {
    trial_lanes best, next;
    gather(trials->y, sizeof *trials, count, n, best.y);
    for (int i = 0; i < n; i++) {
        best.y[i] = lanes_max(best.y[i], spread(exp(NEGLIGIBLE)));
        best.ln_y[i] = lanes_log(best.y[i]);
    }
    measure_trials(n, mixture, plane, &best);
    lanes damping = spread(1);
    lane_mask harmless = {0}, below = {0}, resting = {0};
    for (int iteration = 0; iteration < 12 && any(~(harmless | resting)) && !any(below); iteration++) {
        step_trials(n, &best, damping, &next);
        measure_trials(n, mixture, plane, &next);
        lane_mask lower = next.distance < best.distance + 0.2f * NOISE;
        damping = pick(lower, lanes_min(1.2f * damping, spread(1)), 0.5f * damping);
        MX_UNROLLED
        for (int i = 0; i < n; i++) {
            best.y[i] = pick(lower, next.y[i], best.y[i]);
            best.ln_y[i] = pick(lower, next.ln_y[i], best.ln_y[i]);
            best.gap[i] = pick(lower, next.gap[i], best.gap[i]);
        }
        best.distance = pick(lower, next.distance, best.distance);
        if (plane->has_twin)
            harmless |= is_near(n, &best, plane->ln_twin);
        /* With an inexact twin, its whole basin may lie a little below the plane. */
        below = (best.distance < (plane->has_twin ? -0.02f : -NOISE)) & ~harmless;
        lanes length = next_step_length(n, &best);
        lane_mask rests_above = (length < 0.02f) & (length < 0.1f * best.distance) & (best.distance > NOISE);
        harmless |= ~below & (is_near(n, &best, plane->ln_x) | rests_above);
        resting = (length < 1e-3f) & (best.distance < 0.01f);
    }
    for (int lane = 0; lane < WIDTH && lane < count; lane++) {
        trials[lane].outcome = below[lane]      ? MX_TRIAL_BELOW
                               : harmless[lane] ? MX_TRIAL_HARMLESS
                                                : MX_TRIAL_UNDECIDED;
        if (trials[lane].outcome == MX_TRIAL_HARMLESS)
            continue;
        double sum = 0;
        for (int i = 0; i < n; i++)
            sum += best.y[i][lane];
        for (int i = 0; i < n; i++)
            trials[lane].y[i] = best.y[i][lane] / sum;
    }
    return any(below);
}

TARGET int IN_SET(substitute)(const mx_mixture *exact, const mx_liquid *liquid, const double *twin, int count,
                              mx_trial *trials) {
    const coefficients *mixture = &exact->rounded;
    reference plane;
    plane.has_twin = twin != NULL;
    for (int i = 0; i < mixture->count; i++) {
        plane.potential[i] = (real)liquid->potential[i];
        plane.ln_x[i] = (real)(liquid->potential[i] - liquid->excess[i]);
        plane.ln_twin[i] = twin ? (real)log(mx_max(twin[i], 1e-290)) : 0;
    }
    for (int first = 0; first < count; first += WIDTH)
        if (MX_WITH_COUNT(substitute_lanes, mixture->count, mixture, &plane, count - first, trials + first))
            return first + WIDTH < count ? first + WIDTH : count;
    return count;
}

#endif
