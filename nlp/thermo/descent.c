#include <string.h>

#include "nlp/thermo/stability.h"

static double measure(const mx_kernels *kernels, const mx_mixture *mixture, const mx_liquid *liquid,
                      mx_liquid *trial) {
    kernels->expand(mixture, trial, true);
    double distance = 0;
    for (int i = 0; i < mixture->count; i++)
        distance += trial->x[i] * (trial->potential[i] - liquid->potential[i]);
    return distance;
}

/* The Newton step in ln y. Returns the decrease that it predicts, doubled. */
static double newton_step(int n, const mx_liquid *liquid, const mx_liquid *trial, mx_phase *phase,
                          double *step) {
    mx_vector root;
    mx_matrix hessian;
    for (int i = 0; i < n; i++) {
        root[i] = sqrt(trial->x[i]);
        for (int j = 0; j <= i; j++)
            hessian[i][j] = root[i] * root[j] * (trial->jacobian[i][j] + 1);
        hessian[i][i] += 1;
        step[i] = root[i] * (phase->distance - trial->potential[i] + liquid->potential[i]);
    }
    double shift = 0;
    while (!mx_cholesky_factor(n, hessian, shift, 1e-9, phase->factor)) {
        shift = 1e-3 + 4 * shift;
        if (shift > 1e6)
            return NAN;
    }
    mx_cholesky_forward(n, phase->factor, step);
    double decrease = mx_dot(n, step, step);
    mx_cholesky_backward(n, phase->factor, step);
    for (int i = 0; i < n; i++)
        step[i] /= root[i];
    return decrease;
}

/* Long enough for traces to move by many decades, short enough for the bulk to stay in its basin. */
static double first_length(int n, const double *y, const double *step) {
    double length = 1;
    for (int i = 0; i < n; i++) {
        double size = fabs(step[i]);
        if (size > 0.5)
            length = mx_min(length, (step[i] > 0 ? log(1 + 0.2 / y[i]) + 0.3 : 1 + 0.2 / y[i]) / size);
    }
    return length;
}

static void move(int n, const double *from, const double *step, double length, double *to) {
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += to[i] = mx_max(from[i] * exp(length * step[i]), 1e-200);
    for (int i = 0; i < n; i++)
        to[i] /= sum;
}

static double entropy_against(int n, const mx_liquid *trial, const double *ln_x) {
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += trial->x[i] * (trial->potential[i] - trial->excess[i] - ln_x[i]);
    return sum;
}

bool mx_stability_descend(const mx_kernels *kernels, const mx_mixture *mixture, const mx_liquid *liquid,
                          const double *twin, double merge_radius, mx_phase *phase) {
    int n = mixture->count;
    mx_vector ln_x, ln_twin, step;
    double total = 0;
    for (int i = 0; i < n; i++)
        total += liquid->x[i];
    double ln_total = log(total);
    mx_liquid trial;
    for (int i = 0; i < n; i++) {
        ln_x[i] = liquid->potential[i] - liquid->excess[i] - ln_total;
        ln_twin[i] = twin ? log(mx_max(twin[i], 1e-200)) : 0;
        trial.x[i] = mx_max(phase->y[i], 1e-200);
    }
    phase->distance = measure(kernels, mixture, liquid, &trial);
    for (int iteration = 0; iteration < 60; iteration++) {
        memcpy(phase->y, trial.x, sizeof phase->y);
        if (phase->distance > -1e-12 && entropy_against(n, &trial, ln_x) < merge_radius)
            return false;
        if (twin && entropy_against(n, &trial, ln_twin) < 0.1 * MX_NEAR_PHASE)
            return false;
        double decrease = newton_step(n, liquid, &trial, phase, step);
        if (isnan(decrease))
            return false;
        double length = first_length(n, phase->y, step);
        if (decrease < 1e-13 && length == 1) {
            move(n, phase->y, step, 1, phase->y);
            phase->distance -= 0.5 * decrease;
            return true;
        }
        double distance = INFINITY;
        for (int attempt = 0; attempt < 12 && !(distance < phase->distance + 1e-13);
             attempt++, length *= 0.3) {
            move(n, phase->y, step, length, trial.x);
            distance = measure(kernels, mixture, liquid, &trial);
        }
        if (!(distance < phase->distance + 1e-13))
            return true;
        phase->distance = distance;
    }
    memcpy(phase->y, trial.x, sizeof phase->y);
    return true;
}
