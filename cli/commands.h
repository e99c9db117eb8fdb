/* Each command gets its own name as argv[0]. main prints the error's message, if any, and exits with the
 * code. */
#ifndef MX_CLI_COMMANDS_H
#define MX_CLI_COMMANDS_H

#include "core/error.h"

mx_code mx_command_run(int argc, char **argv, mx_error *error);
mx_code mx_command_check(int argc, char **argv, mx_error *error);
mx_code mx_command_solve(int argc, char **argv, mx_error *error);
mx_code mx_command_show(int argc, char **argv, mx_error *error);
mx_code mx_command_merge(int argc, char **argv, mx_error *error);
mx_code mx_command_gdp(int argc, char **argv, mx_error *error);
mx_code mx_command_compare(int argc, char **argv, mx_error *error);
mx_code mx_command_certify(int argc, char **argv, mx_error *error);
mx_code mx_command_report(int argc, char **argv, mx_error *error);
mx_code mx_command_solvents(int argc, char **argv, mx_error *error);

#endif
