#include "cli/model/model.h"
#include "cli/summary.h"
#include "io/results/file/model_space.h"
#include "io/results/store/shards.h"
#include "mpi/refine.h"

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    mx_code code = mx_shards_merge((const char *const *)arguments->items, arguments->count, arguments->output,
                                   arguments->force, (mx_refiner){mx_refine, NULL}, stderr, error);
    if (code != MX_OK)
        return code;
    return mx_results_are_of_model(arguments->output)
               ? mx_model_summarise(arguments->output, arguments->format, error)
               : mx_summary_print(arguments->output, NULL, arguments->format, error);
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
