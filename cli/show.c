#include "cli/command.h"
#include "cli/summary.h"

static int64_t top = 10, size;

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    return mx_summary_print(arguments->items[0], size, (size_t)top, arguments->format, error);
}

const mx_command mx_command_show = {
    .name = "show",
    .summary = "print the best blends of a results file",
    .operands = "RESULTS.h5",
    .description = "Print the best blends of a results file, which may be partial.",
    .operand_count = {1, 1},
    .has_format = true,
    .options = {{"top", "K", "how many blends to rank (default 10)", .count = &top},
                {"size", "N", "rank only the blends of N solvents", .count = &size}},
    .run = execute,
};
