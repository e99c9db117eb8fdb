/* Michelsen's successive substitution for the tangent-plane test, one trial phase in each lane. A step that
 * raises the distance is halved, since plain substitution oscillates where components attract strongly. */
#ifndef MX_NLP_THERMO_KERNELS_SUBSTITUTION_H
#define MX_NLP_THERMO_KERNELS_SUBSTITUTION_H

#include "nlp/thermo/kernels/activity.h"

typedef struct {
    lanes y[MX_MAX_COMPONENTS], ln_y[MX_MAX_COMPONENTS];
    lanes gap[MX_MAX_COMPONENTS]; /* ln a(y) - ln a(x) */
    lanes distance;
} trial_lanes;

KERNEL void measure_trials(const mx_mixture *mixture, const mx_liquid *liquid, trial_lanes *trial) {
    lanes_excess(mixture, trial->y, trial->gap);
    trial->distance = spread(0);
    for (int i = 0; i < mixture->count; i++) {
        trial->gap[i] += trial->ln_y[i] - liquid->potential[i];
        trial->distance = fused(trial->y[i], trial->gap[i], trial->distance);
    }
}

KERNEL void step_trials(int n, const trial_lanes *from, lanes damping, trial_lanes *to) {
    lanes sum = {0};
    for (int i = 0; i < n; i++) {
        lanes ln_y = from->ln_y[i] - damping * (from->gap[i] - from->distance);
        to->ln_y[i] = lanes_min(lanes_max(ln_y, spread(-300)), spread(300));
        to->y[i] = lanes_exp(to->ln_y[i]);
        sum += to->y[i];
    }
    lanes inverse = 1 / sum, ln_sum = lanes_log(sum);
    for (int i = 0; i < n; i++) {
        to->y[i] *= inverse;
        to->ln_y[i] -= ln_sum;
    }
}

KERNEL lanes relative_entropy(int n, const trial_lanes *trial, const double *ln_x) {
    lanes sum = {0};
    for (int i = 0; i < n; i++)
        sum = fused(trial->y[i], trial->ln_y[i] - ln_x[i], sum);
    return sum;
}

/* At rest: what the next step could gain is nothing beside the height above the plane. */
KERNEL lane_mask rests_above(int n, const trial_lanes *trial) {
    lanes largest = {0};
    for (int i = 0; i < n; i++)
        largest = lanes_max(largest, magnitude(trial->gap[i] - trial->distance));
    return (largest < 0.02) & (largest < 0.1 * trial->distance);
}

KERNEL bool substitute_lanes(const mx_mixture *mixture, const mx_liquid *liquid, const double *ln_x,
                             const double *ln_twin, int count, mx_trial *trials) {
    int n = mixture->count;
    trial_lanes best, next;
    gather(trials->y, sizeof *trials, count, n, best.y);
    for (int i = 0; i < n; i++)
        best.ln_y[i] = lanes_log(best.y[i]);
    measure_trials(mixture, liquid, &best);
    lanes damping = spread(1);
    lane_mask harmless = {0}, below = {0};
    for (int iteration = 0; iteration < 12 && any(~harmless) && !any(below); iteration++) {
        step_trials(n, &best, damping, &next);
        measure_trials(mixture, liquid, &next);
        lane_mask lower = next.distance < best.distance + 1e-12;
        damping = pick(lower, lanes_min(1.2 * damping, spread(1)), 0.5 * damping);
        for (int i = 0; i < n; i++) {
            best.y[i] = pick(lower, next.y[i], best.y[i]);
            best.ln_y[i] = pick(lower, next.ln_y[i], best.ln_y[i]);
            best.gap[i] = pick(lower, next.gap[i], best.gap[i]);
        }
        best.distance = pick(lower, next.distance, best.distance);
        if (ln_twin)
            harmless |= relative_entropy(n, &best, ln_twin) < MX_NEAR_PHASE;
        /* With an inexact twin, its whole basin may lie a little below the plane. */
        below = (best.distance < (ln_twin ? -0.02 : -MX_STABILITY_TOLERANCE)) & ~harmless;
        harmless |= ~below & ((relative_entropy(n, &best, ln_x) < MX_NEAR_PHASE) | rests_above(n, &best));
    }
    scatter(best.y, n, trials->y, sizeof *trials, count);
    for (int lane = 0; lane < WIDTH && lane < count; lane++)
        trials[lane].outcome = below[lane]      ? MX_TRIAL_BELOW
                               : harmless[lane] ? MX_TRIAL_HARMLESS
                                                : MX_TRIAL_UNDECIDED;
    return any(below);
}

KERNEL int substitute(const mx_mixture *mixture, const mx_liquid *liquid, const double *twin, int count,
                      mx_trial *trials) {
    mx_vector ln_x, ln_twin;
    for (int i = 0; i < mixture->count; i++) {
        ln_x[i] = liquid->potential[i] - liquid->excess[i];
        ln_twin[i] = twin ? log(mx_max(twin[i], SMALLEST_AMOUNT)) : 0;
    }
    for (int first = 0; first < count; first += WIDTH)
        if (substitute_lanes(mixture, liquid, ln_x, twin ? ln_twin : NULL, count - first, trials + first))
            return first + WIDTH < count ? first + WIDTH : count;
    return count;
}

#endif
