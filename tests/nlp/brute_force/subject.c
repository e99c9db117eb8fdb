#include "tests/nlp/brute_force/subject.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "tests/nlp/brute_force/grid.h"

enum { ANCHOR_GRID = 2000 };

/* Stands for zero, where logarithms are needed. */
static const double TRACE = 1e-13;

static const mx_solvent *solvent(const mx_brute_subject *subject, int position) {
    return &subject->study->solvents[subject->subset.solvents[position]];
}

/* Fills in the lower bounds, and returns what they leave. */
static double lower_bounds(const mx_brute_subject *subject, double least, double *lower) {
    double slack = 1;
    for (int i = 0; i < subject->subset.size; i++) {
        lower[i] = fmax(fmax(least, TRACE), solvent(subject, i)->min_blend);
        slack -= lower[i];
    }
    return slack;
}

static bool admits_floor(const mx_brute_subject *subject, double least) {
    double lower[MX_MAX_SIZE], room = 0;
    bool admits = lower_bounds(subject, least, lower) >= -1e-15;
    for (int i = 0; i < subject->subset.size; i++) {
        admits = admits && least <= solvent(subject, i)->max_blend;
        room += solvent(subject, i)->max_blend;
    }
    return admits && room >= 1 - 1e-15;
}

static double highest_floor(const mx_brute_subject *subject) {
    double low = 0, high = 2;
    if (!admits_floor(subject, low))
        return -1;
    for (int step = 0; step < 56; step++)
        *(admits_floor(subject, (low + high) / 2) ? &low : &high) = (low + high) / 2;
    return low;
}

static void share_out(const mx_brute_subject *subject, double least, const double *weights, double *blend) {
    int size = subject->subset.size;
    double left = lower_bounds(subject, least, blend);
    /* What an upper bound cuts off goes round again, to the solvents that still have room. */
    for (int round = 0; round < size && left > 0; round++) {
        double shares[MX_MAX_SIZE], total = 0, excess = 0;
        for (int i = 0; i < size; i++)
            total += shares[i] = blend[i] < solvent(subject, i)->max_blend ? weights[i] + 1e-30 : 0;
        for (int i = 0; i < size && total > 0; i++) {
            double wanted = blend[i] + left * shares[i] / total;
            blend[i] = fmin(wanted, solvent(subject, i)->max_blend);
            excess += wanted - blend[i];
        }
        left = excess;
    }
}

/* The margin times the blend's molar mass, which is linear in the blend. */
static double weighted_margin(const mx_brute_subject *subject, const mx_mean_limit *limit,
                              const double *blend, double *mass) {
    double sum = 0;
    bool applies = limit->solvent < 0;
    *mass = 0;
    for (int i = 0; i < subject->subset.size; i++) {
        bool named = subject->subset.solvents[i] == limit->solvent;
        double grams = blend[i] * solvent(subject, i)->compound.molar_mass;
        sum += grams * (limit->solvent < 0 ? solvent(subject, i)->properties[limit->property] : named);
        *mass += grams;
        applies = applies || named;
    }
    double scale = limit->solvent < 0 && limit->value != 0 ? fabs(limit->value) : 1;
    return applies ? (limit->is_max ? -1 : 1) * (sum - limit->value * *mass) / scale : *mass;
}

double mx_brute_limit_margin(const mx_brute_subject *subject, const double *blend) {
    double least = 1, mass;
    for (int k = 0; k < subject->study->limit_count; k++) {
        double margin = weighted_margin(subject, &subject->study->limits[k], blend, &mass);
        least = margin / mass >= least ? least : margin / mass;
    }
    return least;
}

static void find_anchor(mx_brute_subject *subject) {
    int size = subject->subset.size;
    mx_brute_grid grid = mx_brute_grid_create(size, ANCHOR_GRID);
    double widest = -INFINITY, blend[MX_MAX_SIZE];
    for (int row = 0; row < grid.count; row++) {
        share_out(subject, subject->study->min_fraction, &grid.points[row * size], blend);
        if (mx_brute_limit_margin(subject, blend) > widest) {
            widest = mx_brute_limit_margin(subject, blend);
            memcpy(subject->anchor, &grid.points[row * size], (size_t)size * sizeof(double));
        }
    }
    free(grid.points);
}

mx_brute_subject *mx_brute_subject_create(const mx_study *study, const mx_record *record) {
    mx_brute_subject *subject = mx_allocate(1, sizeof *subject);
    subject->study = study;
    subject->subset = *record;
    mx_record_reset(&subject->subset, MX_STATUS_INFEASIBLE);
    if (!mx_brute_mixture_init(&subject->whole.mixture, study, study->fixed_count, record->size,
                               record->solvents)) {
        free(subject);
        return NULL;
    }
    mx_brute_mixture_init(&subject->blend.mixture, study, 0, record->size, record->solvents);
    mx_brute_liquid_tabulate(&subject->whole);
    mx_brute_liquid_tabulate(&subject->blend);
    subject->highest_floor = highest_floor(subject);
    if (study->limit_count > 0)
        find_anchor(subject);
    return subject;
}

void mx_brute_subject_free(mx_brute_subject *subject) {
    mx_brute_liquid_free(&subject->whole);
    mx_brute_liquid_free(&subject->blend);
    free(subject);
}

void mx_brute_blend_of(const mx_brute_subject *subject, double least, const double *weights, double *blend) {
    share_out(subject, least, weights, blend);
    if (mx_brute_limit_margin(subject, blend) >= 0)
        return;
    double inner[MX_MAX_SIZE], share = 0, mass;
    share_out(subject, least, subject->anchor, inner);
    for (int k = 0; k < subject->study->limit_count; k++) {
        double here = weighted_margin(subject, &subject->study->limits[k], blend, &mass);
        double there = weighted_margin(subject, &subject->study->limits[k], inner, &mass);
        if (here < 0)
            share = fmax(share, there > 0 ? fmin(here / (here - there) + 1e-12, 1) : 1);
    }
    for (int i = 0; i < subject->subset.size; i++)
        blend[i] += share * (inner[i] - blend[i]);
}

void mx_brute_weights_of(const mx_brute_subject *subject, double least, const double *blend,
                         double *weights) {
    lower_bounds(subject, least, weights);
    for (int i = 0; i < subject->subset.size; i++)
        weights[i] = fmax(blend[i] - weights[i], 1e-30);
    mx_brute_normalize(subject->subset.size, weights);
}

double mx_brute_bracket_guess(const mx_brute_bracket *bracket) {
    double share = bracket->value[0] / (bracket->value[0] - bracket->value[1]);
    return bracket->at[0] + share * (bracket->at[1] - bracket->at[0]);
}

int mx_brute_bracket_narrow(mx_brute_bracket *bracket, double at, double value) {
    int end = (value < 0) == (bracket->value[1] < 0);
    if (end == bracket->last_moved)
        bracket->value[1 - end] /= 2;
    bracket->at[end] = at;
    bracket->value[end] = value;
    return bracket->last_moved = end;
}
