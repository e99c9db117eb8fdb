/* Two-liquid flashes by successive substitution, one blend z in each lane.
 *
 * With the raffinate's share p of the total flow M, d_i = p + K_i (1 - p) and the unit feed f, the raffinate
 * is (z_i + (f_i - z_i) / M) / d_i. The Rachford-Rice equation is linear in 1 / M, so M follows from p
 * directly. */
#ifndef MX_NLP_THERMO_KERNELS_FLASH_H
#define MX_NLP_THERMO_KERNELS_FLASH_H

#include "nlp/thermo/kernels/activity.h"

typedef struct {
    lanes blend[MX_MAX_COMPONENTS], ln_k[MX_MAX_COMPONENTS], k[MX_MAX_COMPONENTS];
    lanes inverse_d[MX_MAX_COMPONENTS], extract[MX_MAX_COMPONENTS], raffinate[MX_MAX_COMPONENTS];
    lanes mixed[MX_MAX_COMPONENTS], imbalance;
    lanes share, dilution; /* p and 1 / M */
} flash_lanes;

/* Sets the dilution for the present share, and returns its derivative by the share. */
KERNEL lanes balance_flows(int n, const double *feed, flash_lanes *state) {
    lanes blend_sum = {0}, feed_sum = {0}, blend_slope = {0}, feed_slope = {0};
    for (int i = 0; i < n; i++) {
        state->inverse_d[i] = 1 / fused(state->k[i], 1 - state->share, state->share);
        lanes term = (state->k[i] - 1) * state->inverse_d[i];
        blend_sum = fused(state->blend[i], term, blend_sum);
        feed_sum = fused(spread(feed[i]), term, feed_sum);
        blend_slope = fused(state->blend[i] * term, term, blend_slope);
        feed_slope = fused(feed[i] * term, term, feed_slope);
    }
    lanes inverse = 1 / lanes_max(blend_sum - feed_sum, spread(1e-9));
    state->dilution = blend_sum * inverse;
    return (blend_slope - state->dilution * (blend_slope - feed_slope)) * inverse;
}

/* Newton steps in the share towards the solute limit, stopping where a phase vanishes. */
KERNEL void approach_limit(int n, const mx_flash_goal *goal, int steps, flash_lanes *state) {
    double fed = goal->feed[goal->solute];
    lanes k = state->k[goal->solute];
    for (int step = 0; step < steps; step++) {
        lanes slope = fed * balance_flows(n, goal->feed, state) - goal->solute_limit * (1 - k);
        lanes surplus = fed * state->dilution - goal->solute_limit * fused(k, 1 - state->share, state->share);
        lanes share = state->share - surplus / lanes_max(slope, spread(1e-3 * goal->solute_limit));
        state->share = lanes_min(lanes_max(share, spread(0)), lanes_min(state->share + 0.3, spread(1)));
    }
}

/* The Rachford-Rice equation for the share, by Newton's method with its two nearest poles multiplied out
 * (Leibovici and Neoschil, 1992). It stops at 0 or 1 if there is only one liquid. */
KERNEL void solve_share(int n, flash_lanes *state) {
    lanes low = spread(-1e-12), high = spread(1 + 1e-12), most = spread(1), least = spread(1);
    for (int i = 0; i < n; i++) {
        most = lanes_max(state->k[i], most);
        least = lanes_min(state->k[i], least);
    }
    for (int step = 0;; step++) {
        lanes p = state->share, sum = {0}, slope = {0};
        for (int i = 0; i < n; i++) {
            state->inverse_d[i] = 1 / fused(state->k[i], 1 - p, p);
            lanes term = (state->k[i] - 1) * state->inverse_d[i];
            sum = fused(state->mixed[i], term, sum);
            slope = fused(state->mixed[i] * term, term, slope);
        }
        lane_mask open = ((sum > 1e-6) & (p > 0)) | ((sum < -1e-6) & (p < 1));
        if (step == 12 || !any(open))
            return;
        low = pick(sum < 0, p, low);
        high = pick(sum > 0, p, high);
        lanes poles = (1 - most) / fused(most, 1 - p, p) + (1 - least) / fused(least, 1 - p, p);
        lanes next = p - sum / lanes_max(fused(sum, poles, slope), 1e-3 * slope + 1e-30);
        next = lanes_min(lanes_max(next, spread(0)), spread(1));
        state->share = pick(open, pick((next > low) & (next < high), next, 0.5 * (low + high)), p);
    }
}

KERNEL void mix_streams(int n, const mx_flash_goal *goal, flash_lanes *state) {
    for (int i = 0; i < n; i++)
        state->mixed[i] = fused(goal->feed[i] - state->blend[i], state->dilution, state->blend[i]);
}

KERNEL void split_phases(int n, const mx_flash_goal *goal, int steps, flash_lanes *state) {
    for (int i = 0; i < n; i++)
        state->k[i] = lanes_exp(state->ln_k[i]);
    if (isnan(goal->solvent_flow)) {
        approach_limit(n, goal, steps, state);
        balance_flows(n, goal->feed, state);
        /* A dry blend that attracts the carrier gives no flow at first. With none, the flash would collapse
         * on the feed. */
        lane_mask no_flow = (state->dilution >= 1) & (state->k[goal->carrier] > 0.9);
        state->dilution =
            pick(no_flow, spread(0.8), lanes_min(lanes_max(state->dilution, spread(1e-9)), spread(1 - 1e-9)));
        state->share = pick(no_flow, spread(0.2), state->share);
        mix_streams(n, goal, state);
    } else {
        solve_share(n, state);
    }
    lanes raffinate_sum = {0}, extract_sum = {0};
    for (int i = 0; i < n; i++) {
        raffinate_sum += state->raffinate[i] = state->mixed[i] * state->inverse_d[i];
        extract_sum += state->extract[i] = state->raffinate[i] * state->k[i];
    }
    state->imbalance = magnitude(extract_sum - raffinate_sum);
    raffinate_sum = 1 / raffinate_sum;
    extract_sum = 1 / extract_sum;
    for (int i = 0; i < n; i++) {
        state->raffinate[i] *= raffinate_sum;
        state->extract[i] *= extract_sum;
    }
}

/* The extract starts as the blend or, at a given flow, as all that is not carrier. */
KERNEL void start_flashes(int n, const mx_flash_goal *goal, flash_lanes *state) {
    bool at_limit = isnan(goal->solvent_flow);
    state->share = spread(0.2);
    state->dilution = spread(at_limit ? 0 : 1 / (1 + goal->solvent_flow));
    mix_streams(n, goal, state);
    lanes inverse = 1 / (1 - state->mixed[goal->carrier]);
    for (int i = 0; i < n; i++) {
        state->extract[i] = i == goal->carrier ? spread(0) : state->mixed[i] * inverse;
        state->raffinate[i] = spread(at_limit ? goal->feed[i] : i == goal->carrier);
        state->ln_k[i] = spread(0);
    }
}

KERNEL void start_from_purest(const mx_mixture *mixture, const mx_flash_goal *goal, flash_lanes *state) {
    lanes activity[MX_MAX_COMPONENTS], highest = {0};
    lanes_excess(mixture, state->mixed, activity);
    for (int i = 0; i < mixture->count; i++) {
        activity[i] = i == goal->carrier ? spread(0) : state->mixed[i] * lanes_exp(activity[i]);
        highest = lanes_max(activity[i], highest);
    }
    lanes sum = {0};
    for (int i = 0; i < mixture->count; i++)
        sum += state->extract[i] = pick(activity[i] < highest, 0.01 * state->mixed[i], spread(1));
    for (int i = 0; i < mixture->count; i++) {
        state->extract[i] /= sum;
        state->raffinate[i] = state->mixed[i];
    }
}

/* Returns the last change in ln K. */
KERNEL lanes iterate_flashes(const mx_mixture *mixture, const mx_flash_goal *goal, flash_lanes *state) {
    int n = mixture->count;
    lanes previous[MX_MAX_COMPONENTS], damping = spread(1), largest = {0};
    for (int i = 0; i < n; i++)
        previous[i] = spread(0);
    start_flashes(n, goal, state);
    if (goal->from_purest)
        start_from_purest(mixture, goal, state);
    for (int iteration = 0; iteration < 30; iteration++) {
        lanes in_extract[MX_MAX_COMPONENTS], in_raffinate[MX_MAX_COMPONENTS], turn = {0}, size = {0},
                                                                              split = {0};
        lanes_excess(mixture, state->extract, in_extract);
        lanes_excess(mixture, state->raffinate, in_raffinate);
        largest = spread(0);
        for (int i = 0; i < n; i++) {
            lanes change = in_raffinate[i] - in_extract[i] - state->ln_k[i];
            turn = fused(change, previous[i], turn);
            size = fused(previous[i], previous[i], size);
            largest = lanes_max(magnitude(change), largest);
            previous[i] = change;
        }
        damping = pick(turn < -0.5 * size, 0.6 * damping, damping);
        for (int i = 0; i < n; i++) {
            state->ln_k[i] =
                lanes_min(lanes_max(fused(damping, previous[i], state->ln_k[i]), spread(-200)), spread(200));
            split = lanes_max(magnitude(state->ln_k[i]), split);
        }
        split_phases(n, goal, iteration < 2 ? 3 : 1, state);
        /* A flash that is far above the limit with no raffinate left is no start, so it need not be exact. */
        lane_mask hopeless =
            (state->share == 0) & (state->raffinate[goal->solute] > 1.5 * goal->solute_limit);
        if (!any((largest > pick(hopeless, spread(0.05), spread(2e-3))) & (split > 0.02)))
            break;
    }
    return largest;
}

KERNEL void flash(const mx_mixture *mixture, const mx_flash_goal *goal, int count, mx_flash *flashes) {
    int n = mixture->count;
    for (int first = 0; first < count; first += WIDTH) {
        mx_flash *out = &flashes[first];
        int left = count - first;
        flash_lanes state;
        gather(out->blend, sizeof *out, left, n, state.blend);
        lanes change = iterate_flashes(mixture, goal, &state), total_flow = 1 / state.dilution;
        scatter(state.ln_k, n, out->ln_k, sizeof *out, left);
        scatter(state.extract, n, out->extract, sizeof *out, left);
        scatter(state.raffinate, n, out->raffinate, sizeof *out, left);
        scatter(&total_flow, 1, &out->total_flow, sizeof *out, left);
        scatter(&state.share, 1, &out->raffinate_share, sizeof *out, left);
        scatter(&state.imbalance, 1, &out->imbalance, sizeof *out, left);
        scatter(&change, 1, &out->change, sizeof *out, left);
    }
}

#endif
