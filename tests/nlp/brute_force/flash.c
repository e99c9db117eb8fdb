#include "tests/nlp/brute_force/flash.h"

#include <math.h>
#include <stddef.h>

enum { N = MX_MAX_COMPONENTS, PLAIN_STEPS = 3, MAX_STEPS = 60 };

/* Rachford and Rice's equation, between its poles. False if all K lie on one side of 1. */
static bool share_out(int count, const double *mixed, mx_brute_split *split) {
    double k[N], low = -INFINITY, high = INFINITY;
    for (int i = 0; i < count; i++) {
        k[i] = exp(split->ln_k[i]);
        if (k[i] > 1)
            low = fmax(low, 1 / (1 - k[i]));
        else if (k[i] < 1)
            high = fmin(high, 1 / (1 - k[i]));
    }
    if (isinf(low) || isinf(high))
        return false;
    double share = split->extract_share;
    for (int step = 0; step < 100; step++) {
        if (!(share > low && share < high))
            share = (low + high) / 2;
        double sum = 0, slope = 0;
        for (int i = 0; i < count; i++) {
            double inverse = 1 / (1 + share * (k[i] - 1)), term = (k[i] - 1) * inverse;
            split->raffinate[i] = mixed[i] * inverse;
            split->extract[i] = k[i] * split->raffinate[i];
            sum += mixed[i] * term;
            slope += mixed[i] * term * term;
        }
        if (fabs(sum) < 1e-13) {
            split->extract_share = share;
            return true;
        }
        *(sum > 0 ? &low : &high) = share;
        share += sum / slope;
    }
    return false;
}

static void ln_k_between(const mx_brute_mixture *mixture, const double *extract, const double *raffinate,
                         double *ln_k) {
    double in_extract[N];
    mx_brute_ln_gamma(mixture, raffinate, ln_k);
    mx_brute_ln_gamma(mixture, extract, in_extract);
    for (int i = 0; i < mixture->count; i++)
        ln_k[i] -= in_extract[i];
}

static void orient(int count, int carrier, mx_brute_split *split) {
    if (split->ln_k[carrier] < 0)
        return;
    mx_brute_split swapped = {.extract_share = 1 - split->extract_share};
    for (int i = 0; i < count; i++) {
        swapped.ln_k[i] = -split->ln_k[i];
        swapped.extract[i] = split->raffinate[i];
        swapped.raffinate[i] = split->extract[i];
    }
    *split = swapped;
}

/* Broyden's update of the matrix that turns a residual into a step. */
static void update_gain(int count, double gain[N][N], const double *step, const double *before,
                        const double *after) {
    double fall[N];
    for (int i = 0; i < count; i++)
        fall[i] = before[i] - after[i];
    double norm = mx_brute_dot(count, fall, fall);
    for (int i = 0; i < count; i++) {
        double error = (step[i] - mx_brute_dot(count, gain[i], fall)) / norm;
        for (int j = 0; j < count; j++)
            gain[i][j] += error * fall[j];
    }
}

/* Plain substitution comes first, as it heads for a minimum of the Gibbs energy; Broyden's method finishes.
 */
bool mx_brute_flash_from(const mx_brute_mixture *mixture, int carrier, const double *mixed,
                         mx_brute_split *split) {
    int count = mixture->count;
    double gain[N][N], residual[N], before[N], step[N];
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            gain[i][j] = i == j;
    for (int iteration = 0; iteration < MAX_STEPS; iteration++) {
        if (mx_brute_dot(count, split->ln_k, split->ln_k) < 1e-4 || !share_out(count, mixed, split))
            return false;
        ln_k_between(mixture, split->extract, split->raffinate, residual);
        for (int i = 0; i < count; i++)
            residual[i] -= split->ln_k[i];
        if (mx_brute_dot(count, residual, residual) < 1e-22) {
            orient(count, carrier, split);
            return true;
        }
        if (iteration >= PLAIN_STEPS)
            update_gain(count, gain, step, before, residual);
        for (int i = 0; i < count; i++)
            step[i] = mx_brute_dot(count, gain[i], residual);
        double scale = iteration < PLAIN_STEPS ? 1 : fmin(1, 1 / sqrt(mx_brute_dot(count, step, step)));
        for (int i = 0; i < count; i++) {
            step[i] *= scale;
            split->ln_k[i] += step[i];
            before[i] = residual[i];
        }
    }
    return false;
}

static bool is_real(const mx_brute_split *split) {
    return split->extract_share >= 0 && split->extract_share <= 1;
}

static bool flash_between(const mx_brute_mixture *mixture, int carrier, const double *mixed,
                          const double *first, const double *second, mx_brute_split *split) {
    split->extract_share = 0.5;
    ln_k_between(mixture, first, second, split->ln_k);
    return mx_brute_flash_from(mixture, carrier, mixed, split);
}

static double energy(const mx_brute_mixture *mixture, const double *mixed, const mx_brute_split *split) {
    double ln_activity[N];
    mx_brute_ln_activity(mixture, split->raffinate, ln_activity);
    return mx_brute_dot(mixture->count, mixed, ln_activity);
}

static void try_third_liquid(const mx_brute_liquid *liquid, int carrier, const double *mixed,
                             mx_brute_split *split) {
    const mx_brute_mixture *mixture = &liquid->mixture;
    const double *third = mx_brute_table_undercut(liquid, split->raffinate);
    const mx_brute_split old = *split;
    for (int kept = 0; third && kept < 2; kept++) {
        mx_brute_split other;
        if (flash_between(mixture, carrier, mixed, third, kept ? old.extract : old.raffinate, &other) &&
            is_real(&other) && energy(mixture, mixed, &other) < energy(mixture, mixed, split))
            *split = other;
    }
}

bool mx_brute_flash(const mx_brute_liquid *liquid, int carrier, const double *mixed,
                    const mx_brute_split *guess, mx_brute_split *split) {
    bool found = false;
    if (guess) {
        *split = *guess;
        found = mx_brute_flash_from(&liquid->mixture, carrier, mixed, split);
    }
    if (!found || !is_real(split)) {
        const double *second = mx_brute_table_undercut(liquid, mixed);
        mx_brute_split fresh;
        if (!second || !flash_between(&liquid->mixture, carrier, mixed, second, mixed, &fresh))
            return found;
        *split = fresh;
    }
    try_third_liquid(liquid, carrier, mixed, split);
    return true;
}
