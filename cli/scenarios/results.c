/* The commands that read a folder of scenarios. */
#include <stdlib.h>

#include "cli/scenarios/scenarios.h"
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
