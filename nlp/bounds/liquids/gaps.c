#include "nlp/bounds/liquids/gaps.h"

/* Positions are logarithms of the ratio. */
#define SCAN_LIMIT 16.0
#define SCAN_STEP 0.25
#define MARCH_LIMIT 40.0
#define FINEST_STEP 1e-11
enum { PEAK_STEPS = 30, MARCH_STEPS = 20000 };

/* By Gibbs and Duhem, the test fails exactly where one activity rises with the other solvent's amount:
 * N d ln gamma_1 / dx_2 - 1 > 0. This is a lower bound on that expression. */
static double least_failure(const mx_enclosure *pair, mx_interval ratio) {
    mx_interval jacobian[2][MX_MAX_COMPONENTS];
    /* The larger amount is held at 1, which keeps the enclosure narrow at both ends. */
    mx_interval one = mx_interval_point(1), minor = ratio.lo > 1 ? mx_interval_divide(one, ratio) : ratio;
    mx_interval amounts[2] = {ratio.lo > 1 ? one : minor, ratio.lo > 1 ? minor : one};
    mx_enclosure_jacobian(pair, amounts, jacobian);
    return mx_interval_shift(mx_interval_multiply(jacobian[0][1], mx_interval_shift(minor, 1)), -1).lo;
}

static double failure_at(const mx_enclosure *pair, double position) {
    return least_failure(pair, mx_interval_point(exp(position)));
}

/* Near a critical point the region is narrower than the scan. */
static double climb(const mx_enclosure *pair, double position) {
    double step = SCAN_STEP, height = failure_at(pair, position);
    for (int i = 0; i < PEAK_STEPS && height <= 0; i++) {
        step /= 2;
        double left = failure_at(pair, position - step), right = failure_at(pair, position + step);
        if (left > height || right > height)
            position += left > right ? -step : step;
        height = fmax(height, fmax(left, right));
    }
    return position;
}

/* Walks from a failing ratio over ranges that each fail throughout, and returns the last ratio reached. */
static double march(const mx_enclosure *pair, double ratio, double direction) {
    double step = SCAN_STEP;
    for (int i = 0; i < MARCH_STEPS && step > FINEST_STEP && fabs(log(ratio)) < MARCH_LIMIT; i++) {
        double next = ratio * exp(direction * step);
        bool fails = least_failure(pair, (mx_interval){fmin(ratio, next), fmax(ratio, next)}) > 0;
        ratio = fails ? next : ratio;
        step *= fails ? 1.125 : 0.5;
    }
    return ratio;
}

mx_pair_gaps mx_pair_gaps_find(const mx_enclosure *pair) {
    mx_pair_gaps gaps = {0};
    double before = -INFINITY, here = failure_at(pair, -SCAN_LIMIT), covered = 0;
    for (int i = 0; i * SCAN_STEP <= 2 * SCAN_LIMIT && gaps.count < MX_MAX_PAIR_GAPS; i++) {
        double position = i * SCAN_STEP - SCAN_LIMIT, after = failure_at(pair, position + SCAN_STEP);
        bool promising = here > 0 || (here > -0.5 && here >= before && here >= after);
        before = here;
        here = after;
        if (!promising || exp(position) <= covered)
            continue;
        double ratio = exp(climb(pair, position));
        if (ratio > covered && least_failure(pair, mx_interval_point(ratio)) > 0) {
            covered = march(pair, ratio, 1);
            gaps.ratios[gaps.count++] = (mx_interval){march(pair, ratio, -1), covered};
        }
    }
    return gaps;
}
