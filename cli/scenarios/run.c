#include "cli/run.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "cli/scenarios/scenarios.h"
#include "cli/summary.h"
#include "core/base/memory.h"
#include "io/input/study/study_json.h"
#include "io/results/disk/files.h"
#include "io/results/store/manifest.h"
#include "mpi/refine.h"
#include "mpi/scenarios.h"

/* Each as its settings, its study's JSON and its warnings. */
static void note_scenario(void *scenarios, int count, json_t *settings, const mx_study *study) {
    (void)count;
    char *text = mx_study_to_json(study);
    json_array_append_new(scenarios,
                          json_pack("[Oso]", settings, text,
                                    study->warnings ? json_string_nocheck(study->warnings) : json_null()));
    free(text);
}

static mx_code take_folder(const char *folder, const mx_store_settings *settings, mx_lock **lock,
                           mx_error *error) {
    if (mkdir(folder, 0777) != 0 && errno != EEXIST)
        return mx_file_fail(error, folder, errno, true);
    if (!mx_file_is_folder(folder))
        return mx_fail(error, MX_BAD_INPUT, "%s is a file, and the output of --vary is a folder", folder);
    char *path = mx_manifest_path(folder);
    json_t *earlier = NULL;
    mx_code code = mx_lock_take(path, stderr, lock, error);
    if (code == MX_OK && mx_file_exists(path) && !settings->force)
        code = settings->resume
                   ? mx_manifest_read(folder, &earlier, error)
                   : mx_fail(error, MX_BAD_INPUT,
                             "%s holds scenarios; --force overwrites them, and --resume continues an "
                             "unfinished run",
                             folder);
    json_decref(earlier);
    free(path);
    return code;
}

static mx_code list_scenarios(mx_scenario_run *run, const json_t *scenarios, const mx_lock *lock,
                              mx_error *error) {
    json_t *manifest = json_array();
    mx_code code = MX_OK;
    for (size_t i = 0; i < json_array_size(scenarios) && code == MX_OK; i++) {
        const json_t *noted = json_array_get(scenarios, i);
        const char *identity;
        code = mx_scenario_run_add(run, json_string_value(json_array_get(noted, 1)),
                                   json_string_value(json_array_get(noted, 2)), &identity, error);
        mx_manifest_add(manifest, json_array_get(noted, 0), identity);
    }
    if (code == MX_OK)
        code = mx_manifest_write(lock, manifest, error);
    json_decref(manifest);
    return code;
}

static mx_code prepare(const mx_arguments *arguments, mx_enumeration *limits, mx_scenario_run **run,
                       mx_lock **lock, mx_error *error) {
    mx_store_settings settings;
    mx_code code = mx_run_settings(arguments, limits, &settings, error);
    *run = mx_scenario_run_create(&settings);
    if (code == MX_OK && settings.plan.shard_count > 1)
        return mx_fail(error, MX_BAD_INPUT,
                       "--shard cannot go with --vary; give each job some of the values instead");
    json_t *scenarios = json_array();
    if (code == MX_OK)
        code = mx_cli_load_scenarios(arguments, note_scenario, scenarios, error);
    if (code == MX_OK)
        code = take_folder(arguments->output, &settings, lock, error);
    if (code == MX_OK)
        code = list_scenarios(*run, scenarios, *lock, error);
    json_decref(scenarios);
    return code;
}

mx_code mx_cli_run_scenarios(const mx_arguments *arguments, mx_error *error) {
    bool is_master = arguments->team->rank == 0;
    mx_enumeration limits = {.refine = {mx_refine, NULL}};
    mx_lock *lock = NULL;
    mx_scenario_run *run = is_master ? NULL : mx_scenario_run_create(NULL);
    mx_code prepared = is_master ? prepare(arguments, &limits, &run, &lock, error) : MX_OK;
    mx_code code =
        mx_scenario_run_solve(run, arguments->team, prepared, limits.time_limit, limits.longest_chunk, error);
    mx_scenario_run_free(run);
    mx_lock_release(lock);
    if (!is_master || prepared != MX_OK)
        return code;
    mx_error cause = *error;
    mx_code printing =
        code == MX_OK || code == MX_STOPPED_EARLY
            ? mx_cli_show_scenarios(arguments->output, MX_DEFAULT_TOP, true, arguments->format, error)
            : MX_OK;
    if (code == MX_OK || printing != MX_OK)
        return printing;
    return mx_fail(error, code, "%s; what is solved is saved in %s, and --resume continues from there",
                   cause.message, arguments->output);
}
