#include "cli/commands.h"
#include "cli/options.h"
#include "cli/summary.h"
#include "core/memory.h"
#include "io/results/shards.h"

mx_code mx_command_merge(int argc, char **argv, mx_error *error) {
    const char *output = NULL;
    bool force = false;
    int format = MX_FORMAT_TABLE;
    const mx_option options[] = {
        {.name = "output",
         .letter = 'o',
         .placeholder = "RESULTS.h5",
         .help = "the file to write",
         .text = &output},
        mx_option_force(&force),
        mx_option_format(&format),
    };
    const mx_usage usage = {
        .operands = "-o RESULTS.h5 SHARD.h5...",
        .description = "Join the shards of `run --shard I/N` into the file that one run would have written.",
        .min_operands = 1,
        .max_operands = -1,
        .options = options,
        .option_count = MX_COUNT_OF(options)};
    mx_operands shards;
    mx_code code = mx_options_parse(&usage, argc, argv, &shards, error);
    if (code != MX_OK || shards.done)
        return code;
    if (!output)
        return mx_fail(error, MX_BAD_INPUT, "merge needs an output: -o RESULTS.h5");
    code = mx_shards_merge((const char *const *)shards.items, shards.count, output, force, stderr, error);
    return code == MX_OK ? mx_summary_print(output, (mx_output_format)format, error) : code;
}
