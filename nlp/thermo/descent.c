#include "nlp/thermo/descent.h"

#include <string.h>

static const double SMALLEST_FRACTION = 1e-200;

typedef struct {
    const mx_plane *plane;
    int n;
    double allowance; /* positive if the ratio is minimised */
    mx_vector x;      /* normalised */
    mx_liquid trial;
    double distance, separation, value; /* of the trial */
} descent;

static void measure(descent *state, bool with_jacobian) {
    state->plane->kernels->expand(state->plane->mixture, &state->trial, with_jacobian);
    double distance = 0, separation = 1e-30;
    for (int i = 0; i < state->n; i++) {
        double y = state->trial.x[i];
        distance += y * (state->trial.potential[i] - state->plane->liquid->potential[i]);
        separation += (y - state->x[i]) * (y - state->x[i]);
    }
    state->distance = distance;
    state->separation = separation;
    state->value = state->allowance > 0 ? (distance + state->allowance) / separation : distance;
}

static void begin(descent *state, const mx_plane *plane, double allowance, const double *y) {
    state->plane = plane;
    state->n = plane->mixture->count;
    state->allowance = allowance;
    double total = 0;
    for (int i = 0; i < state->n; i++)
        total += plane->liquid->x[i];
    for (int i = 0; i < state->n; i++) {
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
static void divide_by_separation(const descent *state, const double *root, double *downhill,
                                 mx_matrix hessian) {
    int n = state->n;
    const double *y = state->trial.x;
    double square = mx_dot(n, y, y), mean = square - mx_dot(n, y, state->x);
    mx_vector outward;
    for (int i = 0; i < n; i++) {
        outward[i] = 2 * root[i] * (y[i] - state->x[i] - mean);
        downhill[i] += state->value * outward[i];
        outward[i] /= state->separation;
        for (int j = 0; j <= i; j++)
            hessian[i][j] += downhill[i] * outward[j] + outward[i] * downhill[j] -
                             2 * state->value * root[i] * root[j] * ((i == j) - y[i] - y[j] + square);
    }
}

/* The Newton step in ln y. Returns twice the decrease that it predicts, or NaN. */
static double newton_step(const descent *state, mx_matrix factor, double *step) {
    int n = state->n;
    const mx_liquid *trial = &state->trial;
    mx_vector root;
    mx_matrix hessian;
    for (int i = 0; i < n; i++) {
        root[i] = sqrt(trial->x[i]);
        for (int j = 0; j <= i; j++)
            hessian[i][j] = root[i] * root[j] * (trial->jacobian[i][j] + 1);
        hessian[i][i] += 1;
        step[i] = root[i] * (state->distance - trial->potential[i] + state->plane->liquid->potential[i]);
    }
    if (state->allowance > 0)
        divide_by_separation(state, root, step, hessian);
    double shift = 0;
    while (!mx_cholesky_factor(n, hessian, shift, 1e-9, factor)) {
        shift = 1e-3 + 4 * shift;
        if (shift > 1e9)
            return NAN;
    }
    mx_cholesky_forward(n, factor, step);
    double decrease = mx_dot(n, step, step);
    mx_cholesky_backward(n, factor, step);
    for (int i = 0; i < n; i++)
        step[i] /= root[i];
    return decrease;
}

/* Long enough for traces to move by many decades, short enough for the bulk to stay in its basin. */
static double first_length(const descent *state, const double *step) {
    const double *y = state->trial.x;
    double length = 1, inward = 0;
    for (int i = 0; i < state->n; i++) {
        double size = fabs(step[i]);
        if (size > 0.5)
            length = mx_min(length, (step[i] > 0 ? log(1 + 0.2 / y[i]) + 0.3 : 1 + 0.2 / y[i]) / size);
        inward -= y[i] * step[i] * (y[i] - state->x[i]);
    }
    if (state->allowance > 0 && length * inward > 0.7 * state->separation)
        length = 0.7 * state->separation / inward;
    return length;
}

static void move(int n, const double *from, const double *step, double length, double *to) {
    double sum = 0;
    for (int i = 0; i < n; i++) {
        double change = length * step[i]; /* the series is exact enough for Newton's method, and faster */
        double growth = fabs(change) < 0.3 ? 1 + change * (1 + change * (0.5 + change / 6)) : exp(change);
        sum += to[i] = mx_max(from[i] * growth, SMALLEST_FRACTION);
    }
    double inverse = 1 / sum;
    for (int i = 0; i < n; i++)
        to[i] *= inverse;
}

static bool is_within(const descent *state, const double *other, double radius) {
    double gap = 0, entropy = 0;
    for (int i = 0; i < state->n; i++)
        gap += fabs(state->trial.x[i] - other[i]);
    if (gap * gap > 2 * radius) /* Pinsker's inequality */
        return false;
    for (int i = 0; i < state->n; i++)
        entropy += state->trial.x[i] * log(state->trial.x[i] / mx_max(other[i], SMALLEST_FRACTION));
    return entropy < radius;
}

/* The last step is so short that its effect needs no evaluation. */
static void finish(const descent *state, const double *step, double decrease, mx_phase *phase) {
    move(state->n, phase->y, step, 1, phase->y);
    phase->separation = 1e-30;
    for (int i = 0; i < state->n; i++)
        phase->separation += (phase->y[i] - state->x[i]) * (phase->y[i] - state->x[i]);
    phase->distance -= 0.5 * decrease;
    if (state->allowance > 0)
        phase->distance += state->value * (phase->separation - state->separation);
}

static bool descend(const mx_plane *plane, double allowance, double merge_radius, mx_phase *phase) {
    descent state;
    begin(&state, plane, allowance, phase->y);
    measure(&state, true);
    for (int iteration = 0; iteration < 60; iteration++) {
        report(&state, phase);
        if (state.distance > -1e-12 && is_within(&state, state.x, merge_radius))
            return false;
        if (plane->twin && is_within(&state, plane->twin, 0.1 * MX_NEAR_PHASE))
            return false;
        mx_vector step;
        double decrease = newton_step(&state, phase->factor, step);
        if (isnan(decrease))
            return false;
        double length = first_length(&state, step), before = state.value;
        if (decrease < 1e-10 * state.separation + 1e-16 && length == 1) {
            finish(&state, step, decrease, phase);
            return true;
        }
        double noise = allowance > 0 ? 1e-13 / state.separation : 1e-13;
        int attempts = 0;
        do {
            if (++attempts > 12)
                return true;
            move(state.n, phase->y, step, length, state.trial.x);
            measure(&state, true);
            length *= 0.3;
        } while (!(state.value < before + noise));
    }
    report(&state, phase);
    return true;
}

bool mx_descend_distance(const mx_plane *plane, double merge_radius, mx_phase *phase) {
    return descend(plane, 0, merge_radius, phase);
}

bool mx_descend_ratio(const mx_plane *plane, double allowance, mx_phase *phase) {
    return descend(plane, allowance, 0, phase);
}

void mx_phase_measure(const mx_plane *plane, mx_phase *phase) {
    descent state;
    begin(&state, plane, 0, phase->y);
    measure(&state, false);
    report(&state, phase);
}
