/* The commands that read a folder of scenarios. */
#include <stdlib.h>
#include <string.h>

#include "cli/scenarios/scenarios.h"
#include "cli/summary.h"
#include "io/report/scenarios/page.h"
#include "io/results/disk/files.h"
#include "io/results/store/manifest.h"
#include "validate/scenarios/comparison.h"

enum { REPORTED_SUBSETS = 25 };

mx_code mx_cli_show_scenarios(const char *folder, size_t top, bool distinct, mx_output_format format,
                              mx_error *error) {
    mx_scenarios scenarios;
    mx_code code = mx_scenarios_open(folder, &scenarios, error);
    if (code == MX_OK)
        code = mx_scenarios_compare(&scenarios, top, distinct, error);
    if (code == MX_OK)
        mx_scenarios_print(&scenarios, format);
    mx_scenarios_close(&scenarios);
    return code;
}

static bool is_input(const char *path, const char *folder, const mx_scenarios *scenarios) {
    char *manifest = mx_manifest_path(folder);
    bool found = mx_file_is_same(path, manifest);
    for (int i = 0; i < scenarios->count; i++)
        found |= mx_file_is_same(path, scenarios->items[i].path);
    free(manifest);
    return found;
}

mx_code mx_cli_report_scenarios(const char *folder, const char *output, FILE *out, mx_error *error) {
    mx_scenarios scenarios;
    mx_code code = mx_scenarios_open(folder, &scenarios, error);
    if (code == MX_OK && is_input(output, folder, &scenarios))
        code = mx_fail(error, MX_BAD_INPUT, "%s is an input; choose another name for the report", output);
    if (code == MX_OK)
        code = mx_scenarios_compare(&scenarios, REPORTED_SUBSETS, true, error);
    if (code == MX_OK)
        mx_report_write_scenarios(&scenarios, folder, out);
    mx_scenarios_close(&scenarios);
    return code;
}

static mx_code count_finished(const char *folder, int *count, mx_error *error) {
    mx_scenarios scenarios;
    mx_code code = mx_scenarios_open(folder, &scenarios, error);
    if (code == MX_OK && scenarios.unfinished > 0)
        code = mx_fail(error, MX_BAD_INPUT,
                       "%s: the run is not finished; finish it with `mixenum run --resume` first", folder);
    *count = scenarios.count;
    mx_scenarios_close(&scenarios);
    return code;
}

/* A scenario that cannot be proved does not keep the others from it. */
mx_code mx_cli_certify_scenarios(const mx_arguments *arguments,
                                 mx_code (*prove)(const mx_arguments *, mx_error *), mx_error *error) {
    const mx_team *team = arguments->team;
    int count = 0, unproved = 0;
    mx_code code = team->rank == 0 ? count_finished(arguments->items[0], &count, error) : MX_OK;
    for (int i = 0;; i++) {
        mx_bytes more = {0};
        if (code == MX_OK && i < count && !mx_team_signalled())
            mx_bytes_append(&more, "", 1);
        mx_team_share(team, MX_OK, &more);
        bool done = more.size == 0;
        mx_bytes_free(&more);
        unproved += done && i < count ? count - i : 0;
        if (done)
            break;
        char *path = team->rank == 0 ? mx_scenario_path(arguments->items[0], i) : NULL;
        mx_study study = {0};
        mx_code outcome =
            prove(&(mx_arguments){.count = 1, .items = &path, .study = &study, .team = team}, error);
        /* A refusal that names the file is this scenario's own, and any other would come again. */
        bool refused = path && outcome == MX_BAD_INPUT && strstr(error->message, path);
        if (refused)
            mx_print_line(stderr, "%s", error->message);
        else if (path && outcome == MX_NOT_CONFIRMED)
            mx_print_line(stderr, "%s: %s", path, error->message);
        unproved += outcome != MX_OK;
        code = refused || outcome == MX_NOT_CONFIRMED ? MX_OK : outcome;
        mx_study_free(&study);
        free(path);
    }
    if (team->rank != 0 || code != MX_OK)
        return code;
    code = mx_cli_show_scenarios(arguments->items[0], MX_DEFAULT_TOP, true, arguments->format, error);
    if (code == MX_OK && unproved > 0)
        return mx_fail(error, MX_NOT_CONFIRMED, "the proofs of %d of the %d scenarios are not finished",
                       unproved, count);
    return code;
}
