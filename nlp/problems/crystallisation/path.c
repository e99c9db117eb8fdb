#include "nlp/problems/crystallisation/path.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/solvers/isotherm.h"

enum { POINTS = 161 };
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
    double even = (double)point / (POINTS - 1);
    return even * even * (3 - 2 * even);
}

static double between(double start, double end, double progress) {
    return (1 - progress) * start + progress * end;
}

char *mx_crystallisation_caution(const mx_study *study, const mx_record *record) {
    mx_mixture *mixture = mx_allocate(1, sizeof *mixture);
    mx_vector ends[MX_ENDS], x;
    for (int end = 0; end < MX_ENDS; end++)
        mx_crystallisation_solution(record, end, ends[end]);
    int first = -1, last = -1;
    for (int k = 1; k < POINTS - 1; k++) {
        double progress = progress_at(k);
        const mx_isotherm isotherm = mx_isotherm_create(
            study, record, between(study->temperature, study->settings[MX_FINAL_TEMPERATURE], progress),
            mixture);
        for (int i = 0; i <= record->size; i++)
            x[i] = between(ends[MX_INITIAL][i], ends[MX_FINAL][i], progress);
        if (!mx_isotherm_is_stable(&isotherm, x)) {
            first = first < 0 ? k : first;
            last = k;
        }
    }
    free(mixture);
    if (first < 0)
        return NULL;
    return mx_format("The straight path from start to end meets two liquids between %.0f%% and %.0f%% of the "
                     "way, so the batch may oil out. Only its two ends are constrained.",
                     floor(100 * progress_at(first)), ceil(100 * progress_at(last)));
}
