/* Parses a command's arguments, and writes its --help from the same table. */
#ifndef MX_CLI_OPTIONS_H
#define MX_CLI_OPTIONS_H

#include "cli/command.h"

/* argv[0] is the command's name. Sets *done if it printed the help or the version instead. */
mx_code mx_options_parse(const mx_command *command, int argc, char **argv, mx_arguments *arguments,
                         bool *done, mx_error *error);

#endif
