#include "nlp/thermo/descent.h"

#include <string.h>

static const double SMALLEST_FRACTION = 1e-200;

typedef struct {
    const mx_plane *plane;
    double allowance; /* positive if the ratio is minimised */
    mx_vector x;      /* normalised */
    mx_liquid trial;
    double distance, separation, value; /* of the trial */
} descent;

MX_BY_COUNT void measure(int n, descent *state, bool with_jacobian) {
    state->plane->kernels->expand(state->plane->mixture, &state->trial, with_jacobian);
    double distance = 0, separation = 1e-30;
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        double y = state->trial.x[i];
        distance += y * (state->trial.potential[i] - state->plane->liquid->potential[i]);
        separation += (y - state->x[i]) * (y - state->x[i]);
    }
    state->distance = distance;
    state->separation = separation;
    state->value = state->allowance > 0 ? (distance + state->allowance) / separation : distance;
}

MX_BY_COUNT void begin(int n, descent *state, const mx_plane *plane, double allowance, const double *y) {
    state->plane = plane;
    state->allowance = allowance;
    double total = 0;
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        total += plane->liquid->x[i];
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        state->x[i] = plane->liquid->x[i] / total;
        state->trial.x[i] = mx_max(y[i], SMALLEST_FRACTION);
    }
}

static void report(const descent *state, mx_phase *phase) {
    memcpy(phase->y, state->trial.x, sizeof phase->y);
    phase->distance = state->distance;
    phase->separation = state->separation;
}

/* Turns the derivatives of D into those of the ratio, times the separation. */
MX_BY_COUNT void divide_by_separation(int n, const descent *state, const double *root, double *downhill,
                                      mx_matrix hessian) {
    const double *y = state->trial.x;
    double square = mx_dot(n, y, y), mean = square - mx_dot(n, y, state->x);
    double inverse = 1 / state->separation;
    mx_vector outward;
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        outward[i] = 2 * root[i] * (y[i] - state->x[i] - mean);
        downhill[i] += state->value * outward[i];
        outward[i] *= inverse;
        MX_UNROLLED
        for (int j = 0; j <= i; j++)
            hessian[i][j] += downhill[i] * outward[j] + outward[i] * downhill[j] -
                             2 * state->value * root[i] * root[j] * ((i == j) - y[i] - y[j] + square);
    }
}

/* The Newton step in ln y. Returns twice the decrease that it predicts, or NaN. */
MX_BY_COUNT double newton_step(int n, const descent *state, mx_matrix factor, double *step) {
    const mx_liquid *trial = &state->trial;
    mx_vector root, inverse_root, downhill;
    mx_matrix hessian;
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        root[i] = sqrt(trial->x[i]);
        inverse_root[i] = 1 / root[i];
        MX_UNROLLED
        for (int j = 0; j <= i; j++)
            hessian[i][j] = root[i] * root[j] * (trial->jacobian[i][j] + 1);
        hessian[i][i] += 1;
        downhill[i] = root[i] * (state->distance - trial->potential[i] + state->plane->liquid->potential[i]);
    }
    if (state->allowance > 0)
        divide_by_separation(n, state, root, downhill, hessian);
    double shift = 0;
    while (!mx_ldl_factor(n, hessian, shift, 1e-9, factor)) {
        shift = 1e-3 + 4 * shift;
        if (shift > 1e9)
            return NAN;
    }
    mx_ldl_solve(n, factor, downhill, step);
    double decrease = mx_dot(n, downhill, step);
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        step[i] *= inverse_root[i];
    return decrease;
}

/* Long enough for traces to move by many decades, short enough for the bulk to stay in its basin. */
MX_BY_COUNT double first_length(int n, const descent *state, const double *step) {
    const double *y = state->trial.x;
    double length = 1, inward = 0;
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        double size = fabs(step[i]);
        if (size > 0.5)
            length = mx_min(length, (step[i] > 0 ? log(1 + 0.2 / y[i]) + 0.3 : 1 + 0.2 / y[i]) / size);
        inward -= y[i] * step[i] * (y[i] - state->x[i]);
    }
    if (state->allowance > 0 && length * inward > 0.7 * state->separation)
        length = 0.7 * state->separation / inward;
    return length;
}

MX_BY_COUNT void move(int n, const double *from, const double *step, double length, double *to) {
    double sum = 0;
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        double change = length * step[i]; /* the series is exact enough for Newton's method, and faster */
        double growth =
            fabs(change) < 0.3 ? 1 + change * (1 + change * (0.5 + change * (1.0 / 6))) : exp(change);
        sum += to[i] = mx_max(from[i] * growth, SMALLEST_FRACTION);
    }
    double inverse = 1 / sum;
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        to[i] *= inverse;
}

MX_BY_COUNT bool is_within(int n, const descent *state, const double *other, double radius) {
    double gap = 0, entropy = 0;
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        gap += fabs(state->trial.x[i] - other[i]);
    if (gap * gap > 2 * radius) /* Pinsker's inequality */
        return false;
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        entropy += state->trial.x[i] * log(state->trial.x[i] / mx_max(other[i], SMALLEST_FRACTION));
    return entropy < radius;
}

/* The last step is so short that its effect needs no evaluation. */
MX_BY_COUNT void finish(int n, const descent *state, const double *step, double decrease, mx_phase *phase) {
    move(n, phase->y, step, 1, phase->y);
    phase->separation = 1e-30;
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        phase->separation += (phase->y[i] - state->x[i]) * (phase->y[i] - state->x[i]);
    phase->distance -= 0.5 * decrease;
    if (state->allowance > 0)
        phase->distance += state->value * (phase->separation - state->separation);
}

MX_BY_COUNT bool descend_of(int n, const mx_plane *plane, double allowance, double merge_radius,
                            mx_phase *phase) {
    descent state;
    begin(n, &state, plane, allowance, phase->y);
    measure(n, &state, true);
    for (int iteration = 0; iteration < 60; iteration++) {
        report(&state, phase);
        if (state.distance > -1e-12 && is_within(n, &state, state.x, merge_radius))
            return false;
        if (plane->twin && is_within(n, &state, plane->twin, 0.1 * MX_NEAR_PHASE))
            return false;
        mx_vector step;
        double decrease = newton_step(n, &state, phase->factor, step);
        if (isnan(decrease))
            return false;
        double length = first_length(n, &state, step), before = state.value;
        if (decrease < 1e-10 * state.separation + 1e-16 && length == 1) {
            finish(n, &state, step, decrease, phase);
            return true;
        }
        double noise = allowance > 0 ? 1e-13 / state.separation : 1e-13;
        int attempts = 0;
        do {
            if (++attempts > 12)
                return true;
            move(n, phase->y, step, length, state.trial.x);
            measure(n, &state, true);
            length *= 0.3;
        } while (!(state.value < before + noise));
    }
    report(&state, phase);
    return true;
}

static bool descend(const mx_plane *plane, double allowance, double merge_radius, mx_phase *phase) {
    return MX_WITH_COUNT(descend_of, plane->mixture->count, plane, allowance, merge_radius, phase);
}

bool mx_descend_distance(const mx_plane *plane, double merge_radius, mx_phase *phase) {
    return descend(plane, 0, merge_radius, phase);
}

bool mx_descend_ratio(const mx_plane *plane, double allowance, mx_phase *phase) {
    return descend(plane, allowance, 0, phase);
}

void mx_phase_measure(const mx_plane *plane, mx_phase *phase) {
    int n = plane->mixture->count;
    descent state;
    begin(n, &state, plane, 0, phase->y);
    measure(n, &state, false);
    report(&state, phase);
}
