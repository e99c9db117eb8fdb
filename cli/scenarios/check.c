#include <math.h>
#include <stdlib.h>

#include "cli/scenarios/scenarios.h"
#include "enumerate/subsets/estimate.h"

#define SAMPLING_SECONDS 0.6 /* for all the scenarios */

mx_code mx_cli_load_scenarios(const mx_arguments *arguments, mx_scenario_visitor visit, void *context,
                              mx_error *error) {
    const mx_varied_study varied = {arguments->items[0], arguments->overrides.items,
                                    arguments->variations.items, arguments->overrides.count,
                                    arguments->variations.count};
    return mx_variations_load(&varied, visit, context, stderr, error);
}

typedef struct {
    mx_table *table;
    mx_output_format format;
    double subsets, seconds;
} listing;

static void add_scenario(void *context, int count, json_t *settings, const mx_study *study) {
    listing *self = context;
    mx_census census = mx_census_take(study);
    mx_solver *solver = mx_solver_create(study);
    uint64_t subsets = 0, excluded = 0, missing = 0;
    double seconds = 0, budget = SAMPLING_SECONDS / count / (study->max_size - study->min_size + 1);
    for (int size = study->min_size; size <= study->max_size; size++) {
        subsets += census.subsets[size];
        excluded += census.excluded[size];
        missing += census.missing[size];
        seconds += mx_estimate_seconds(solver, study, &census, MX_METHOD_IPOPT, size, budget);
    }
    char *text = mx_settings_text(settings);
    mx_table_integer(self->table, mx_table_row_count(self->table) + 1);
    mx_table_value(self->table, self->format == MX_FORMAT_JSON ? json_incref(settings) : mx_json_text(text));
    mx_table_integer(self->table, (uint64_t)study->solvent_count);
    mx_table_integer(self->table, subsets);
    mx_table_integer(self->table, excluded);
    mx_table_integer(self->table, missing);
    mx_table_flag(self->table, census.exact);
    mx_table_number(self->table, self->format == MX_FORMAT_TABLE ? NAN : seconds);
    self->subsets += (double)subsets;
    self->seconds += seconds;
    free(text);
    mx_solver_free(solver);
    mx_census_free(&census);
}

mx_code mx_cli_check_scenarios(const mx_arguments *arguments, mx_error *error) {
    listing all = {
        mx_table_create(
            "scenario,settings,solvents,subsets,excluded,missing_parameters,counts_are_exact,ipopt_seconds"),
        arguments->format, 0, 0};
    mx_code code = mx_cli_load_scenarios(arguments, add_scenario, &all, error);
    if (code == MX_OK && all.format == MX_FORMAT_JSON)
        mx_json_print(
            json_pack("{so so sf}", "scenarios", mx_table_json(all.table), "subsets",
                      all.subsets < 0x1p53 ? mx_json_count((uint64_t)all.subsets) : json_real(all.subsets),
                      "ipopt_seconds", all.seconds),
            stdout);
    else if (code == MX_OK)
        mx_table_print(all.table, all.format, stdout);
    if (code == MX_OK && all.format == MX_FORMAT_TABLE)
        printf("They take roughly %.2g s in all, on one core of this machine. To see more of one, give its "
               "settings "
               "with --set.\n",
               all.seconds);
    mx_table_free(all.table);
    return code;
}
