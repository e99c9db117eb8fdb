/* Two-liquid flashes by successive substitution, one blend z in each lane.
 *
 * With the raffinate's share p of the total flow M, d_i = p + K_i (1 - p) and the unit feed f, the raffinate
 * is (z_i + (f_i - z_i) / M) / d_i. The Rachford-Rice equation is linear in 1 / M, so M follows from p
 * directly. */
#ifndef MX_NLP_THERMO_KERNELS_FLASH_H
#define MX_NLP_THERMO_KERNELS_FLASH_H

#include "nlp/thermo/kernels/activity.h"

#define MOST_LN_K 40  /* so that the square of K fits */
#define CLOSE 0.3f    /* the largest ln K of a trial phase that may be given up */
#define CLOSING 0.85f /* if an iteration has shrunk that by this factor */

enum { MOST_FLASH_ITERATIONS = 30, MOST_SHARE_STEPS = 12, UNBOUNDED_LN_K = 200 };
enum { FLASH_BATCH = 128 };
static const double FIRST_SHARE = 0.2, FIRST_DILUTION = 0.8, LONGEST_SHARE_STEP = 0.3, LEAST_FLOW = 1e-9;
static const double LEAST_SLOPE = 1e-3, HOPELESS_EXCESS = 1.5; /* both in multiples of the solute's limit */
static const double SETTLED = 2e-3, ROUGHLY_SETTLED = 0.05;    /* changes in ln K */
static const float SETTLED_PER_GAP = 0.01f; /* more is allowed where the liquids differ much in the carrier */
static const float BALANCED = 3e-6f, ONE_LIQUID = 0.02f; /* the Rachford-Rice sum; the largest ln K */
static const float CARRIER_ATTRACTED = 0.9f, IMPURITY = 0.01f, REVERSAL = 0.5f, DAMPING = 0.6f;
/* Below this change in ln K a step is stretched as the secant method says, within these factors. */
static const float NEARLY_LINEAR = 0.3f, LEAST_STRIDE = 0.5f, MOST_STRIDE = 3;

typedef struct {
    lanes blend[MX_MAX_COMPONENTS], ln_k[MX_MAX_COMPONENTS], k[MX_MAX_COMPONENTS];
    lanes inverse_d[MX_MAX_COMPONENTS], extract[MX_MAX_COMPONENTS], raffinate[MX_MAX_COMPONENTS];
    lanes mixed[MX_MAX_COMPONENTS], imbalance;
    /* p and 1 / M, each with what it leaves of 1, which may be too little to show in it. */
    lanes share, extract_share, dilution, solvent_share;
    real feed[MX_MAX_COMPONENTS];

    /* Of the iteration. */
    lanes change[MX_MAX_COMPONENTS], largest_change, largest_ln_k, last_largest_ln_k, damping, stride;
    lane_mask collapsed, open; /* an open lane has yet to settle */
    mx_flash *flashes[WIDTH];  /* NULL in a spare lane */
} flash_lanes;

/* Stops where a phase vanishes. Returns the step taken. */
KERNEL lanes move_share(lanes step, flash_lanes *state) {
    step = lanes_min(lanes_max(step, -state->share), state->extract_share);
    lanes p = state->share + step, rest = state->extract_share - step;
    state->share = pick(p < rest, p, 1 - rest);
    state->extract_share = pick(p < rest, 1 - p, rest);
    return step;
}

/* Sets the dilution for the present share, and returns its derivative by the share. */
BY_COUNT lanes balance_flows(int n, flash_lanes *state) {
    const real *feed = state->feed;
    lanes blend_sum = {0}, feed_sum = {0}, blend_slope = {0}, feed_slope = {0};
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        state->inverse_d[i] = 1 / fused(state->k[i], state->extract_share, state->share);
        lanes term = (state->k[i] - 1) * state->inverse_d[i];
        blend_sum = fused(state->blend[i], term, blend_sum);
        feed_sum = fused(spread(feed[i]), term, feed_sum);
        blend_slope = fused(state->blend[i] * term, term, blend_slope);
        feed_slope = fused(feed[i] * term, term, feed_slope);
    }
    lanes inverse = 1 / lanes_max(blend_sum - feed_sum, spread(LEAST_FLOW));
    state->dilution = blend_sum * inverse;
    return (blend_slope - state->dilution * (blend_slope - feed_slope)) * inverse;
}

/* A Newton step in the share towards the solute limit, stopping where a phase vanishes. */
BY_COUNT void approach_limit(int n, const mx_flash_goal *goal, flash_lanes *state) {
    real fed = state->feed[goal->solute], limit = (real)goal->solute_limit;
    lanes k = state->k[goal->solute];
    lanes slope = fed * balance_flows(n, state) - limit * (1 - k);
    lanes surplus = fed * state->dilution - limit * fused(k, state->extract_share, state->share);
    move_share(
        lanes_min(spread(LONGEST_SHARE_STEP), -surplus / lanes_max(slope, spread(LEAST_SLOPE * limit))),
        state);
}

/* The Rachford-Rice equation for the share, by Newton's method with its two nearest poles multiplied out
 * (Leibovici and Neoschil, 1992). It stops at 0 or 1 if there is only one liquid. */
BY_COUNT void solve_share(int n, flash_lanes *state) {
    lanes low = spread(-2), high = spread(2); /* the bracket, from the present share */
    lanes most = spread(1), least = spread(1);
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        most = lanes_max(state->k[i], most);
        least = lanes_min(state->k[i], least);
    }
    for (int step = 0;; step++) {
        lanes p = state->share, rest = state->extract_share, sum = {0}, slope = {0};
        MX_UNROLLED
        for (int i = 0; i < n; i++) {
            state->inverse_d[i] = 1 / fused(state->k[i], rest, p);
            lanes term = (state->k[i] - 1) * state->inverse_d[i];
            sum = fused(state->mixed[i], term, sum);
            slope = fused(state->mixed[i] * term, term, slope);
        }
        lane_mask open = ((sum > BALANCED) & (p > 0)) | ((sum < -BALANCED) & (rest > 0));
        if (step == MOST_SHARE_STEPS || !any(open))
            return;
        low = pick(sum < 0, spread(0), low);
        high = pick(sum > 0, spread(0), high);
        lanes poles = (1 - most) / fused(most, rest, p) + (1 - least) / fused(least, rest, p);
        lanes move = -sum / lanes_max(fused(sum, poles, slope), 1e-3f * slope + 1e-30f);
        move = lanes_min(lanes_max(move, -p), rest);
        move = pick((move > low) & (move < high), move, 0.5f * (low + high));
        move = move_share(pick(open, move, spread(0)), state);
        low -= move;
        high -= move;
    }
}

BY_COUNT void mix_streams(int n, flash_lanes *state) {
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        state->mixed[i] = fused(state->blend[i], state->solvent_share, state->feed[i] * state->dilution);
}

BY_COUNT void exponentiate(int n, flash_lanes *state) {
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        state->k[i] = lanes_exp(lanes_min(lanes_max(state->ln_k[i], spread(-MOST_LN_K)), spread(MOST_LN_K)));
}

/* The solvent flow that goes with the share. */
BY_COUNT void set_flow(int n, const mx_flash_goal *goal, flash_lanes *state) {
    balance_flows(n, state);
    /* A dry blend that attracts the carrier gives no flow at first. With none, the flash would collapse
     * on the feed. */
    lane_mask no_flow = (state->dilution >= 1) & (state->k[goal->carrier] > CARRIER_ATTRACTED);
    state->dilution = pick(no_flow, spread(FIRST_DILUTION),
                           lanes_min(lanes_max(state->dilution, spread(LEAST_FLOW)), spread(1)));
    state->solvent_share = lanes_max(1 - state->dilution, spread(LEAST_FLOW));
    move_share(pick(no_flow, (real)FIRST_SHARE - state->share, spread(0)), state);
    mix_streams(n, state);
}

BY_COUNT void split_phases(int n, flash_lanes *state) {
    lanes raffinate_sum = {0}, extract_sum = {0};
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        raffinate_sum += state->raffinate[i] = state->mixed[i] * state->inverse_d[i];
        extract_sum += state->extract[i] = state->raffinate[i] * state->k[i];
    }
    state->imbalance = magnitude(extract_sum - raffinate_sum);
    raffinate_sum = 1 / raffinate_sum;
    extract_sum = 1 / extract_sum;
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        state->raffinate[i] *= raffinate_sum;
        state->extract[i] *= extract_sum;
    }
}

/* The extract starts as the blend or, at a given flow, as all that is not carrier. */
KERNEL void start_flashes(int n, const mx_flash_goal *goal, flash_lanes *state) {
    bool at_limit = isnan(goal->solvent_flow);
    state->share = spread(FIRST_SHARE);
    state->extract_share = spread(1 - FIRST_SHARE);
    state->dilution = spread(at_limit ? 0 : 1 / (1 + goal->solvent_flow));
    state->solvent_share = spread(at_limit ? 1 : goal->solvent_flow / (1 + goal->solvent_flow));
    mix_streams(n, state);
    lanes inverse = 1 / fused(spread(1 - goal->feed[goal->carrier]), state->dilution, state->solvent_share);
    for (int i = 0; i < n; i++) {
        state->extract[i] = i == goal->carrier ? spread(0) : state->mixed[i] * inverse;
        state->raffinate[i] = spread(at_limit ? goal->feed[i] : i == goal->carrier);
        state->ln_k[i] = state->change[i] = spread(0);
    }
    state->damping = state->stride = spread(1);
    state->largest_ln_k = spread(0);
}

KERNEL void start_from_purest(const coefficients *mixture, const mx_flash_goal *goal, flash_lanes *state) {
    lanes activity[MX_MAX_COMPONENTS], highest = {0};
    lanes_excess(mixture, state->mixed, activity);
    for (int i = 0; i < mixture->count; i++) {
        activity[i] = i == goal->carrier
                          ? spread(0)
                          : state->mixed[i] * lanes_exp(lanes_min(lanes_max(activity[i], spread(-MOST_LN_K)),
                                                                  spread(2 * MOST_LN_K)));
        highest = lanes_max(activity[i], highest);
    }
    lanes sum = {0};
    for (int i = 0; i < mixture->count; i++)
        sum += state->extract[i] = pick(activity[i] < highest, IMPURITY * state->mixed[i], spread(1));
    for (int i = 0; i < mixture->count; i++) {
        state->extract[i] /= sum;
        state->raffinate[i] = state->mixed[i];
    }
}

/* Plain substitution creeps near a plait point, and oscillates where components attract strongly. */
BY_COUNT void update_ln_k(int n, const coefficients *mixture, bool stretches, flash_lanes *state) {
    lanes wanted[MX_MAX_COMPONENTS];
    lanes before = {0}, across = {0}, now = {0}, largest = {0}; /* products of the last two changes */
    excess_difference(n, mixture, state->raffinate, state->extract, wanted);
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        lanes change = wanted[i] - state->ln_k[i];
        before = fused(state->change[i], state->change[i], before);
        across = fused(change, state->change[i], across);
        now = fused(change, change, now);
        largest = lanes_max(magnitude(change), largest);
        state->change[i] = change;
    }
    state->largest_change = largest;
    lanes damping = state->damping =
        pick(across < -REVERSAL * before, DAMPING * state->damping, state->damping);
    lanes secant = state->stride * (before - across) / (before - 2 * across + now + 1e-30f);
    state->stride =
        !stretches
            ? damping
            : pick((largest < NEARLY_LINEAR) & (secant > 0),
                   lanes_min(lanes_max(secant, LEAST_STRIDE * damping), MOST_STRIDE * damping), damping);
    largest = spread(0);
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        state->ln_k[i] = lanes_min(
            lanes_max(fused(state->stride, state->change[i], state->ln_k[i]), spread(-UNBOUNDED_LN_K)),
            spread(UNBOUNDED_LN_K));
        largest = lanes_max(magnitude(state->ln_k[i]), largest);
    }
    state->last_largest_ln_k = state->largest_ln_k;
    state->largest_ln_k = largest;
}

/* Returns how many lanes are open. */
KERNEL int judge_flashes(const mx_flash_goal *goal, bool is_last, flash_lanes *state) {
    /* A flash that is far above the limit with no raffinate left is no start, so it need not be exact. */
    lane_mask hopeless =
        (state->share == 0) & (state->raffinate[goal->solute] > spread(HOPELESS_EXCESS * goal->solute_limit));
    lanes gap = state->raffinate[goal->carrier] - state->extract[goal->carrier];
    lanes settled = lanes_max((goal->hurried ? SETTLED_PER_GAP : 0) * gap, spread(SETTLED));
    /* One liquid, with a trial phase that is close and closing fast, will not split. */
    state->collapsed |= ((state->share == 0) | (state->extract_share == 0)) & (state->largest_ln_k < CLOSE) &
                        (state->largest_ln_k < CLOSING * state->last_largest_ln_k);
    state->open = (state->largest_change > pick(hopeless, spread(ROUGHLY_SETTLED), settled)) &
                  (state->largest_ln_k > ONE_LIQUID) & ~state->collapsed;
    if (is_last)
        state->open = (lane_mask){0};
    return __builtin_popcount(lane_set(state->open));
}

/* Spare lanes repeat the last flash, and count as collapsed. */
KERNEL void load_flashes(const coefficients *mixture, const mx_flash_goal *goal, int count, mx_flash *flashes,
                         flash_lanes *state) {
    int n = mixture->count, fed = 0;
    for (int i = 0; i < n; i++) {
        state->feed[i] = (real)goal->feed[i];
        state->blend[i] = spread(0);
        fed += goal->feed[i] > 0;
    }
    gather(flashes->blend + fed, sizeof *flashes, count, n - fed, state->blend + fed);
    start_flashes(n, goal, state);
    if (goal->from_purest)
        start_from_purest(mixture, goal, state);
    for (int lane = 0; lane < WIDTH; lane++) {
        state->flashes[lane] = lane < count ? &flashes[lane] : NULL;
        state->collapsed[lane] = -(lane >= count);
    }
}

BY_COUNT void store_flash(int n, const flash_lanes *state, int lane) {
    mx_flash *out = state->flashes[lane];
    if (!out)
        return;
    const lanes *extract = state->collapsed[lane] ? state->raffinate : state->extract;
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        out->ln_k[i] = state->ln_k[i][lane];
        out->extract[i] = extract[i][lane];
        out->raffinate[i] = state->raffinate[i][lane];
    }
    double share = state->share[lane], extract_share = state->extract_share[lane];
    out->total_flow = 1 + (double)(state->solvent_share[lane] / state->dilution[lane]);
    out->raffinate_share = share < extract_share ? share : 1 - extract_share;
    out->imbalance = state->imbalance[lane];
    out->change = state->largest_change[lane];
}

/* All that the next iteration reads, of an open lane. */
BY_COUNT void move_flash(int n, const flash_lanes *from, int lane, flash_lanes *to, int place) {
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        to->blend[i][place] = from->blend[i][lane];
        to->mixed[i][place] = from->mixed[i][lane];
        to->ln_k[i][place] = from->ln_k[i][lane];
        to->change[i][place] = from->change[i][lane];
        to->extract[i][place] = from->extract[i][lane];
        to->raffinate[i][place] = from->raffinate[i][lane];
    }
    to->share[place] = from->share[lane];
    to->extract_share[place] = from->extract_share[lane];
    to->largest_ln_k[place] = from->largest_ln_k[lane];
    to->damping[place] = from->damping[lane];
    to->stride[place] = from->stride[lane];
    to->collapsed[place] = 0;
    to->open[place] = -1;
    to->flashes[place] = from->flashes[lane];
}

/* Empties a vector. Its open lanes take the places of settled ones in the first vectors. */
BY_COUNT void retire_flashes(int n, const flash_lanes *leaving, flash_lanes *const *states) {
    const unsigned all = (1U << WIDTH) - 1;
    unsigned open = lane_set(leaving->open);
    for (unsigned settled = all & ~open; settled; settled &= settled - 1)
        store_flash(n, leaving, __builtin_ctz(settled));
    while (open) {
        flash_lanes *state = *states++;
        for (unsigned free = all & ~lane_set(state->open); open && free; free &= free - 1, open &= open - 1) {
            store_flash(n, state, __builtin_ctz(free));
            move_flash(n, leaving, __builtin_ctz(open), state, __builtin_ctz(free));
        }
    }
}

/* The slowest flashes take twice as many iterations as most, so hurried ones close ranks as the others
 * settle. An iteration is one long chain of dependent operations, so the vectors take turns at each part of
 * it. */
BY_COUNT void iterate_flashes(int n, const coefficients *mixture, const mx_flash_goal *goal, int vectors,
                              flash_lanes **states) {
    bool at_limit = isnan(goal->solvent_flow);
    for (int iteration = 0; vectors > 0; iteration++) {
        int open = 0;
        for (int v = 0; v < vectors; v++)
            update_ln_k(n, mixture, goal->hurried && iteration >= 2, states[v]);
        for (int v = 0; v < vectors; v++)
            exponentiate(n, states[v]);
        for (int step = 0; at_limit && step < (iteration < 2 ? 3 : 1); step++)
            for (int v = 0; v < vectors; v++)
                approach_limit(n, goal, states[v]);
        for (int v = 0; v < vectors; v++) {
            if (at_limit)
                set_flow(n, goal, states[v]);
            else
                solve_share(n, states[v]);
        }
        for (int v = 0; v < vectors; v++) {
            split_phases(n, states[v]);
            open += judge_flashes(goal, iteration + 1 == MOST_FLASH_ITERATIONS, states[v]);
        }
        for (int v = vectors - 1; v >= 0; v--) {
            if (goal->hurried ? open <= (vectors - 1) * WIDTH : !any(states[v]->open)) {
                retire_flashes(n, states[v], states);
                states[v] = states[--vectors];
            }
        }
    }
}

TARGET void IN_SET(flash)(const mx_mixture *mixture, const mx_flash_goal *goal, int count,
                          mx_flash *flashes) {
    flash_lanes room[FLASH_BATCH / WIDTH], *states[FLASH_BATCH / WIDTH];
    for (int first = 0; first < count;) {
        int vectors = 0;
        for (; vectors < FLASH_BATCH / WIDTH && first < count; first += WIDTH, vectors++)
            load_flashes(&mixture->rounded, goal, count - first, flashes + first,
                         states[vectors] = &room[vectors]);
        MX_WITH_COUNT(iterate_flashes, mixture->count, &mixture->rounded, goal, vectors, states);
    }
}

#endif
