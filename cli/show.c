#include "cli/commands.h"
#include "cli/options.h"
#include "cli/summary.h"
#include "core/memory.h"

mx_code mx_command_show(int argc, char **argv, mx_error *error) {
    int64_t top = 10, size = 0;
    int format = MX_FORMAT_TABLE;
    const mx_option options[] = {
        {.name = "top", .placeholder = "K", .help = "how many blends to rank (default 10)", .count = &top},
        {.name = "size", .placeholder = "N", .help = "rank only the blends of N solvents", .count = &size},
        mx_option_format(&format),
    };
    const mx_usage usage = {.operands = "RESULTS.h5",
                            .description = "Print the best blends of a results file, which may be partial.",
                            .min_operands = 1,
                            .max_operands = 1,
                            .options = options,
                            .option_count = MX_COUNT_OF(options)};
    mx_operands operands;
    mx_code code = mx_options_parse(&usage, argc, argv, &operands, error);
    if (code != MX_OK || operands.done)
        return code;
    return mx_summary_print_ranking(operands.items[0], size, (size_t)top, (mx_output_format)format, error);
}
