#include "cli/command.h"
#include "cli/summary.h"
#include "io/results/store/shards.h"
#include "mpi/refine.h"

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    mx_code code = mx_shards_merge((const char *const *)arguments->items, arguments->count, arguments->output,
                                   arguments->force, (mx_refiner){mx_refine, NULL}, stderr, error);
    return code == MX_OK ? mx_summary_print(arguments->output, NULL, arguments->format, error) : code;
}

const mx_command mx_command_merge = {
    .name = "merge",
    .summary = "join the shards of a job array",
    .operands = "-o RESULTS.h5 SHARD.h5...",
    .description = "Join the shards of `run --shard I/N` into the file that one run would have written.",
    .operand_count = {1, -1},
    .output = "RESULTS.h5",
    .needs_output = true,
    .has_format = true,
    .run = execute,
};
