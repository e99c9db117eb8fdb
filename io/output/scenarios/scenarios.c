#include "io/output/scenarios/scenarios.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "io/results/disk/files.h"
#include "io/results/store/manifest.h"

static mx_code open_scenario(const json_t *manifest, int number, mx_scenario *scenario, mx_error *error) {
    if (!mx_file_exists(scenario->path))
        return MX_OK;
    mx_code code = mx_overview_open(scenario->path, &scenario->overview, error);
    if (code != MX_OK ||
        mx_manifest_lists(manifest, number, mx_results_space(scenario->overview.results)->identity))
        return code;
    mx_overview_close(&scenario->overview);
    /* `run --force` keeps the old file until the new one is whole. */
    char *parts = mx_format("%s" MX_PARTS_SUFFIX, scenario->path);
    if (!mx_file_exists(parts))
        code = mx_fail(error, MX_BAD_INPUT, "%s is of another study than scenario %d", scenario->path,
                       number + 1);
    free(parts);
    return code;
}

mx_code mx_scenarios_open(const char *folder, mx_scenarios *scenarios, mx_error *error) {
    json_t *manifest;
    mx_code code = mx_manifest_read(folder, &manifest, error);
    *scenarios = (mx_scenarios){.items = mx_allocate(json_array_size(manifest), sizeof(mx_scenario)),
                                .sure_regret = INFINITY,
                                .partial_solvents = json_array()};
    for (int i = 0; code == MX_OK && i < (int)json_array_size(manifest); i++) {
        mx_scenario *scenario = &scenarios->items[scenarios->count++];
        scenario->settings = json_incref(mx_manifest_settings(manifest, i));
        scenario->path = mx_scenario_path(folder, i);
        code = open_scenario(manifest, i, scenario, error);
        scenarios->unfinished += !scenario->overview.results || !scenario->overview.facts->complete;
    }
    json_decref(manifest);
    return code;
}

void mx_scenarios_close(mx_scenarios *scenarios) {
    for (mx_scenario *scenario = scenarios->items; scenario < scenarios->items + scenarios->count;
         scenario++) {
        mx_overview_close(&scenario->overview);
        json_decref(scenario->settings);
        free(scenario->path);
        free(scenario->held);
    }
    for (size_t i = 0; i < scenarios->robust_count; i++) {
        free(scenarios->robust[i].records);
        free(scenarios->robust[i].ranks);
        free(scenarios->robust[i].blends);
    }
    json_decref(scenarios->partial_solvents);
    free(scenarios->robust);
    free(scenarios->items);
}

const mx_record *mx_scenario_best(const mx_scenario *scenario) {
    return scenario->overview.results ? mx_overview_best(&scenario->overview, 0) : NULL;
}

bool mx_scenario_is_proved(const mx_scenario *scenario) {
    const mx_proof *proof = scenario->overview.proof;
    return proof && proof->attempted && proof->proved;
}

/* The best is the smallest subset within a tie, so another may be a hair better. */
double mx_scenario_regret(const mx_scenario *scenario, double objective) {
    const mx_record *best = mx_scenario_best(scenario);
    if (!best || isnan(objective))
        return NAN;
    bool worse = mx_study_prefers(scenario->overview.study, best->objective, objective);
    return worse ? fabs((objective - best->objective) / best->objective) : 0;
}
