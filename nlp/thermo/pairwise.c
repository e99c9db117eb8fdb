#include "nlp/thermo/pairwise.h"

double mx_pairwise_margin(const mx_mixture *mixture, int i, int j, double ratio) {
    double second = 1 / (1 + ratio), first = ratio * second, curvature = 0;
    for (int t = 0; t < mixture->term_count; t++) {
        const double *alpha = mixture->alpha[t], *beta = mixture->beta[t];
        double relative_slope = (beta[i] - beta[j]) / (first * beta[i] + second * beta[j]);
        curvature += relative_slope *
                     (2 * (alpha[i] - alpha[j]) - (first * alpha[i] + second * alpha[j]) * relative_slope);
    }
    return 1 + first * second * curvature;
}

typedef struct {
    const mx_mixture *mixture;
    int i, j;
} pair;

static double margin_at(pair binary, double ln_ratio) {
    return mx_pairwise_margin(binary.mixture, binary.i, binary.j, exp(ln_ratio));
}

/* Returns a point on the allowed side of the edge. */
static double bisect(pair binary, double allowed, double forbidden) {
    for (int iteration = 0; iteration < 40; iteration++) {
        double middle = 0.5 * (allowed + forbidden);
        if (margin_at(binary, middle) >= 0)
            allowed = middle;
        else
            forbidden = middle;
    }
    return allowed;
}

/* Golden-section search for the minimum of sign * margin. */
static double extreme_between(pair binary, double sign, double low, double high) {
    for (int iteration = 0; iteration < 20; iteration++) {
        double left = low + 0.382 * (high - low), right = low + 0.618 * (high - low);
        if (sign * margin_at(binary, left) < sign * margin_at(binary, right))
            high = right;
        else
            low = left;
    }
    return 0.5 * (low + high);
}

static void add_edge(pair binary, double from, double to, mx_spinodal *spinodal) {
    bool entering = spinodal->count % 2 == 0;
    if (spinodal->count < MX_MAX_SPINODAL_EDGES)
        spinodal->edges[spinodal->count++] = entering ? bisect(binary, from, to) : bisect(binary, to, from);
}

void mx_pairwise_spinodal(const mx_mixture *mixture, int i, int j, mx_spinodal *spinodal) {
    enum { STEPS = 112 };
    const double spacing = 0.25, start = -0.5 * spacing * STEPS;
    pair binary = {mixture, i, j};
    double before = 1, here = 1;
    spinodal->count = 0;
    for (int k = 0; k <= STEPS; k++) {
        double at = start + spacing * k, next = k < STEPS ? margin_at(binary, at + spacing) : 1;
        if ((here < 0) != (next < 0)) {
            add_edge(binary, at, at + spacing, spinodal);
        } else if (fabs(here) < 0.05 && here * before > here * here && here * next >= here * here) {
            /* The margin comes near 0 and turns back: it may cross twice between samples. */
            double turn = extreme_between(binary, here, at - spacing, at + spacing);
            if (here * margin_at(binary, turn) < 0) {
                add_edge(binary, at - spacing, turn, spinodal);
                add_edge(binary, turn, at + spacing, spinodal);
            }
        }
        before = here;
        here = next;
    }
}
