#include "nlp/gdp/gdp.h"

#include <stdlib.h>
#include <string.h>

#include "core/clock.h"
#include "core/memory.h"
#include "core/stream.h"
#include "nlp/gdp/solve/search.h"
#include "nlp/thermo/stability.h"

bool mx_gdp_can_solve(void) {
    return true;
}

/* A trace in one liquid is known only to the solver's absolute tolerance, which would tilt its tangent plane.
 * Equal activities give it to full precision. */
static void sharpen_traces(const mx_kernels *kernels, const mx_mixture *mixture, mx_record *record) {
    mx_liquid extract, raffinate;
    memcpy(extract.x, record->vectors[0], sizeof record->vectors[0]);
    memcpy(raffinate.x, record->vectors[1], sizeof record->vectors[1]);
    kernels->expand(mixture, &extract, false);
    kernels->expand(mixture, &raffinate, false);
    for (int i = 0; i < mixture->count; i++) {
        double ratio = exp(extract.excess[i] - raffinate.excess[i]);
        if (ratio < 1)
            record->vectors[1][i] = record->vectors[0][i] * ratio;
        else
            record->vectors[0][i] = record->vectors[1][i] / ratio;
    }
}

static void test_stability(const mx_study *study, mx_record *record) {
    const mx_kernels *kernels = mx_kernels_choose();
    mx_unifac *unifac = mx_unifac_create(study);
    mx_mixture *blend = mx_allocate(2, sizeof *blend), *whole = blend + 1;
    mx_unifac_mix(unifac, false, record->size, record->solvents, blend);
    mx_unifac_mix(unifac, true, record->size, record->solvents, whole);
    mx_phase split;
    record->blend_stable = mx_stability_test(kernels, blend, record->blend, NULL, &split);
    if (!study->problem->liquids_coexist) {
        mx_stream solution =
            mx_stream_of(study, record, &study->problem->streams[study->problem->floor_stream]);
        record->solution_stable = mx_stability_test(kernels, whole, solution.mole_fractions, NULL, &split);
    } else {
        sharpen_traces(kernels, whole, record);
        record->solution_stable =
            mx_stability_test(kernels, whole, record->vectors[0], record->vectors[1], &split) &&
            mx_stability_test(kernels, whole, record->vectors[1], record->vectors[0], &split);
    }
    free(blend);
    mx_unifac_free(unifac);
}

mx_code mx_gdp_solve(const mx_study *study, mx_gdp_variant variant, const mx_gdp_settings *settings,
                     mx_gdp_answer *answer, mx_error *error) {
    double began = mx_clock_seconds(),
           deadline = settings->time_limit > 0 ? began + settings->time_limit : INFINITY;
    mx_gdp_model *model;
    mx_code code = mx_gdp_model_create(study, variant, &model, error);
    if (code == MX_OK)
        code = mx_gdp_search(model, settings, deadline, answer, error);
    if (code == MX_OK) {
        answer->dimensions = mx_program_dimensions(&model->program);
        if (answer->record.status == MX_STATUS_OPTIMAL)
            test_stability(study, &answer->record);
        answer->seconds = mx_clock_seconds() - began;
    }
    mx_gdp_model_free(model);
    return code;
}
