#include "nlp/problems/crystallisation/path.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/solvers/isotherm.h"

static const double NUDGE = 2e-4; /* relative: far above the solver's tolerances */

/* Points crowd towards both ends, where a path enters and leaves the two liquids. */
double mx_crystallisation_progress(int point) {
    double even = (double)point / (MX_PATH_POINTS - 1);
    return even * even * (3 - 2 * even);
}

static double between(double start, double end, double progress) {
    return (1 - progress) * start + progress * end;
}

double mx_crystallisation_path_temperature(const mx_study *study, int point) {
    return between(study->temperature, study->settings[MX_FINAL_TEMPERATURE],
                   mx_crystallisation_progress(point));
}

double mx_crystallisation_path_point(const mx_study *study, const mx_record *record, int point, double *x) {
    mx_vector end;
    double progress = mx_crystallisation_progress(point);
    mx_crystallisation_solution(record, MX_INITIAL, x);
    mx_crystallisation_solution(record, MX_FINAL, end);
    for (int i = 0; i <= record->size; i++)
        x[i] = between(x[i], end[i], progress);
    return mx_crystallisation_path_temperature(study, point);
}

static bool is_on_binodal(const mx_isotherm *isotherm, const double *liquid) {
    int count = isotherm->mixture->count;
    for (int trial = 0; trial < 2 * count; trial++) {
        mx_vector x;
        double change = liquid[trial / 2] * (trial % 2 ? NUDGE : -NUDGE);
        for (int i = 0; i < count; i++)
            x[i] = (liquid[i] + (i == trial / 2 ? change : 0)) / (1 + change);
        if (!mx_isotherm_is_stable(isotherm, x))
            return true;
    }
    return false;
}

bool mx_crystallisation_touches_binodal(const mx_study *study, const mx_record *record, int first, int last) {
    mx_mixture *mixture = mx_allocate(1, sizeof *mixture);
    bool touches = false;
    for (int point = first; point <= last && !touches; point++) {
        mx_vector x;
        const mx_isotherm isotherm = mx_isotherm_create(
            study, record, mx_crystallisation_path_point(study, record, point, x), mixture);
        touches = is_on_binodal(&isotherm, x);
    }
    free(mixture);
    return touches;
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
    return mx_format(
        "The straight path from start to end meets two liquids between %.0f%% and %.0f%% of the "
        "way, so the batch may oil out. %s",
        floor(100 * mx_crystallisation_progress(first)), ceil(100 * mx_crystallisation_progress(last)),
        mx_crystallisation_forbids_oiling(study)
            ? "That breaks `oiling_out: forbid`."
            : "Only its two ends are constrained. `oiling_out: forbid` constrains the path too.");
}

const mx_mark mx_mark_oils_out = {"oils_out", "May oil out", false, mx_crystallisation_oils_out,
                                  .explain = mx_crystallisation_caution};
