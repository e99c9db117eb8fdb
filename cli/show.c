#include <math.h>
#include <stdlib.h>

#include "cli/model/model.h"
#include "cli/scenarios/scenarios.h"
#include "cli/summary.h"
#include "enumerate/ranking/distinct.h"
#include "io/output/proofs/series_summary.h"
#include "io/results/file/model_space.h"
#include "io/results/file/search_file.h"

static struct {
    int64_t top, size;
    bool distinct, all;
    const char *min_gain; /* as text, since it may be 0 */
} options = {.top = MX_DEFAULT_TOP};

static mx_code parse_min_gain(const char *text, double *gain, mx_error *error) {
    char *end;
    *gain = strtod(text, &end);
    if (end == text || *end || !isfinite(*gain) || *gain < 0)
        return mx_fail(error, MX_BAD_INPUT,
                       "--min-gain takes a fraction of at least 0, such as 0.01 for 1%%, not '%s'", text);
    return MX_OK;
}

static mx_code show_search(const char *path, mx_output_format format, mx_error *error) {
    if (options.size || options.distinct || options.min_gain)
        return mx_fail(error, MX_BAD_INPUT,
                       "%s is the file of a search, which holds no ranking for --size, "
                       "--distinct or --min-gain",
                       path);
    mx_search_file file;
    mx_code code = mx_search_file_read(path, &file, error);
    if (code == MX_OK) {
        mx_series outcome = mx_series_outcome(&file.series, &file.study);
        mx_series_print(&file.study, &outcome, format);
        mx_series_free(&outcome);
    }
    mx_search_file_free(&file);
    return code;
}

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    if (mx_search_file_is(arguments->items[0]))
        return show_search(arguments->items[0], arguments->format, error);
    bool asked = options.distinct || options.min_gain;
    if (mx_results_are_of_model(arguments->items[0]))
        return asked || options.size
                   ? mx_fail(error, MX_BAD_INPUT,
                             "%s holds a model, which has no blends for --size, --distinct or --min-gain",
                             arguments->items[0])
                   : mx_model_show(arguments->items[0], (size_t)options.top, arguments->format, error);
    mx_ranking_request request = {options.size, (size_t)options.top,
                                  .distinct = asked || (arguments->format == MX_FORMAT_TABLE && !options.all),
                                  .min_gain = MX_DEFAULT_MIN_GAIN};
    if (asked && options.all)
        return mx_fail(error, MX_BAD_INPUT,
                       "--all ranks every row, so it cannot go with --distinct or --min-gain");
    if (options.min_gain && parse_min_gain(options.min_gain, &request.min_gain, error) != MX_OK)
        return MX_BAD_INPUT;
    return mx_summary_print(arguments->items[0], &request, arguments->format, error);
}

static mx_code show_scenarios(const mx_arguments *arguments, mx_error *error) {
    if (options.size || options.min_gain)
        return mx_fail(error, MX_BAD_INPUT,
                       "%s is a folder, and --size and --min-gain apply to one scenario's file",
                       arguments->items[0]);
    if (options.distinct && options.all)
        return mx_fail(error, MX_BAD_INPUT, "--all ranks every row, so it cannot go with --distinct");
    return mx_cli_show_scenarios(arguments->items[0], (size_t)options.top, !options.all, arguments->format,
                                 error);
}

const mx_command mx_command_show = {
    .name = "show",
    .summary = "print the best blends of a results file",
    .operands = "RESULTS.h5 | FOLDER",
    .description =
        "Print the best blends of a results file, which may be partial, or the answer in a search's.\n"
        "For a folder of scenarios, print each one's winner, and the subsets that are good in all.",
    .operand_count = {1, 1},
    .has_format = true,
    .options = {{"top", "K", "how many blends to rank (default 10)", .count = &options.top},
                {"size", "N", "rank only the blends of N solvents", .count = &options.size},
                {"distinct", NULL, "rank only blends that beat their smaller subsets (default for the table)",
                 .flag = &options.distinct},
                {"min-gain", "GAIN", "by how much, relatively, they must beat them (default 0.001)",
                 .text = &options.min_gain},
                {"all", NULL, "rank every row (default for CSV and JSON)", .flag = &options.all}},
    .run = execute,
    .run_scenarios = show_scenarios,
};
