/* What the commands do with --vary, or with a folder of scenarios. */
#ifndef MX_CLI_SCENARIOS_SCENARIOS_H
#define MX_CLI_SCENARIOS_SCENARIOS_H

#include "cli/command.h"
#include "io/input/study/variations.h"

mx_code mx_cli_load_scenarios(const mx_arguments *arguments, mx_scenario_visitor visit, void *context,
                              mx_error *error);

mx_code mx_cli_check_scenarios(const mx_arguments *arguments, mx_error *error);
mx_code mx_cli_run_scenarios(const mx_arguments *arguments, mx_error *error);
mx_code mx_cli_show_scenarios(const char *folder, size_t top, bool distinct, mx_output_format format,
                              mx_error *error);
mx_code mx_cli_report_scenarios(const char *folder, const char *output, FILE *out, mx_error *error);

#endif
