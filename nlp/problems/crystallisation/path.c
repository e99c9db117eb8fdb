#include "nlp/problems/crystallisation/path.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/solvers/isotherm.h"

static const double NUDGE = 2e-4; /* relative: far above the solver's tolerances */

bool mx_crystallisation_starts_on_binodal(const mx_study *study, const mx_record *record) {
    mx_mixture *mixture = mx_allocate(1, sizeof *mixture);
    const mx_isotherm isotherm = mx_isotherm_create(study, record, study->temperature, mixture);
    bool splits = false;
    for (int trial = 0; trial < 2 * mixture->count && !splits; trial++) {
        mx_vector x;
        mx_crystallisation_solution(record, MX_INITIAL, x);
        double change = x[trial / 2] * (trial % 2 ? NUDGE : -NUDGE);
        x[trial / 2] += change;
        for (int i = 0; i < mixture->count; i++)
            x[i] /= 1 + change;
        splits = !mx_isotherm_is_stable(&isotherm, x);
    }
    free(mixture);
    return splits;
}

/* Points crowd towards both ends, where a path enters and leaves the two liquids. */
static double progress_at(int point) {
    double even = (double)point / (MX_PATH_POINTS - 1);
    return even * even * (3 - 2 * even);
}

static double between(double start, double end, double progress) {
    return (1 - progress) * start + progress * end;
}

double mx_crystallisation_path_point(const mx_study *study, const mx_record *record, int point, double *x) {
    mx_vector end;
    double progress = progress_at(point);
    mx_crystallisation_solution(record, MX_INITIAL, x);
    mx_crystallisation_solution(record, MX_FINAL, end);
    for (int i = 0; i <= record->size; i++)
        x[i] = between(x[i], end[i], progress);
    return between(study->temperature, study->settings[MX_FINAL_TEMPERATURE], progress);
}

static bool splits_at(const mx_study *study, const mx_record *record, int point, mx_mixture *mixture) {
    if (point == 0 || point == MX_PATH_POINTS - 1)
        return false; /* the constraints cover the ends */
    mx_vector x;
    double temperature = mx_crystallisation_path_point(study, record, point, x);
    const mx_isotherm isotherm = mx_isotherm_create(study, record, temperature, mixture);
    return !mx_isotherm_is_stable(&isotherm, x);
}

bool mx_crystallisation_oils_out(const mx_study *study, const mx_record *record) {
    enum { STRIDE = 61 }; /* visits every point, in an order that meets a split early */
    _Static_assert(MX_PATH_POINTS % STRIDE != 0, "the stride is a prime that does not divide the count");
    mx_mixture *mixture = mx_allocate(1, sizeof *mixture);
    bool splits = false;
    for (int k = 0; k < MX_PATH_POINTS && !splits; k++)
        splits = splits_at(study, record, k * STRIDE % MX_PATH_POINTS, mixture);
    free(mixture);
    return splits;
}

void mx_crystallisation_trace_path(const mx_study *study, const mx_record *record, mx_liquor_state *states) {
    mx_mixture *mixture = mx_allocate(1, sizeof *mixture);
    for (int k = 0; k < MX_PATH_POINTS; k++) {
        mx_vector x;
        states[k].temperature = mx_crystallisation_path_point(study, record, k, x);
        states[k].solute = x[0];
        for (int i = 0; i < record->size; i++)
            states[k].blend[i] = x[1 + i] / (1 - x[0]);
        states[k].splits = splits_at(study, record, k, mixture);
    }
    free(mixture);
}

char *mx_crystallisation_caution(const mx_study *study, const mx_record *record) {
    mx_liquor_state states[MX_PATH_POINTS];
    mx_crystallisation_trace_path(study, record, states);
    int first = 0, last = MX_PATH_POINTS - 1;
    while (first < last && !states[first].splits)
        first++;
    if (first == last)
        return NULL;
    while (!states[last].splits)
        last--;
    return mx_format("The straight path from start to end meets two liquids between %.0f%% and %.0f%% of the "
                     "way, so the batch may oil out. Only its two ends are constrained.",
                     floor(100 * progress_at(first)), ceil(100 * progress_at(last)));
}

const mx_mark mx_mark_oils_out = {"oils_out", "May oil out", false, mx_crystallisation_oils_out,
                                  .explain = mx_crystallisation_caution};
