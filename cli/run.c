#include "cli/commands.h"

mx_code mx_command_run(int argc, char **argv, mx_error *error) {
    (void)argc;
    return mx_fail(error, MX_RUNTIME_FAILURE, "%s is not built yet", argv[0]);
}
