#include "io/report/report.h"

#include <stdlib.h>

#include "cli/commands.h"
#include "cli/options.h"
#include "core/memory.h"
#include "io/output/file.h"
#include "validate/claims.h"

/* Not even --force lets the page replace what it is made from. */
static mx_code spare_inputs(const char *output, const mx_operands *results, const mx_word_list *claims,
                            mx_error *error) {
    for (int i = 0; i < results->count + claims->count; i++) {
        const char *input = i < results->count ? results->items[i] : claims->items[i - results->count];
        if (mx_output_is_same_file(output, input))
            return mx_fail(error, MX_BAD_INPUT, "%s is an input; choose another name for the report", output);
    }
    return MX_OK;
}

static mx_code judge(const mx_overview *overview, const mx_word_list *paths, mx_judgement **judgements,
                     int *count, mx_error *error) {
    mx_claims claims = {0};
    mx_code code = MX_OK;
    for (int i = 0; code == MX_OK && i < paths->count; i++)
        code = mx_claims_read(paths->items[i], overview->study, &claims, stderr, error);
    if (code == MX_OK && claims.count > 0)
        code = mx_judge_claims(overview->results, &claims, MX_DEFAULT_CLAIM_TOLERANCE, judgements, error);
    *count = claims.count;
    free(claims.items);
    return code;
}

static mx_code write_page(const mx_operands *results, const mx_word_list *claims, FILE *out,
                          mx_error *error) {
    mx_overview overview;
    mx_code code = mx_overview_open(results->items[0], &overview, error);
    if (code != MX_OK)
        return code;
    mx_timed_run *runs = mx_allocate((size_t)results->count, sizeof *runs);
    mx_judgement *judgements = NULL;
    int judgement_count = 0;
    code = mx_overview_verify(&overview, error);
    for (int i = 0; code == MX_OK && i < results->count; i++)
        code = mx_timed_run_read(results->items[i], &runs[i], error);
    if (code == MX_OK)
        code = judge(&overview, claims, &judgements, &judgement_count, error);
    if (code == MX_OK)
        code = mx_report_write(&(mx_report){&overview, judgements, judgement_count, runs, results->count},
                               out, error);
    for (int i = 0; i < results->count; i++)
        mx_timed_run_free(&runs[i]);
    free(runs);
    free(judgements);
    mx_overview_close(&overview);
    return code;
}

mx_code mx_command_report(int argc, char **argv, mx_error *error) {
    const char *output = NULL;
    mx_word_list claims = {0};
    bool force = false;
    const mx_option options[] = {
        {.name = "output",
         .letter = 'o',
         .placeholder = "REPORT.html",
         .help = "the file to write",
         .text = &output},
        {.name = "claims",
         .placeholder = "FILE",
         .help = "add verdicts on these claims; may be repeated",
         .repeated = &claims},
        mx_option_force(&force),
    };
    const mx_usage usage = {
        .operands = "RESULTS.h5... -o REPORT.html",
        .description =
            "Write one self-contained HTML page with the answer, rankings and plots. It describes the\n"
            "first results file; several files add plots of speed-up and efficiency.",
        .min_operands = 1,
        .max_operands = -1,
        .options = options,
        .option_count = MX_COUNT_OF(options)};
    mx_operands operands;
    mx_code code = mx_options_parse(&usage, argc, argv, &operands, error);
    if (code != MX_OK || operands.done)
        return code;
    if (!output)
        return mx_fail(error, MX_BAD_INPUT, "name the report with -o, as in -o report.html");
    mx_output_file file;
    code = spare_inputs(output, &operands, &claims, error);
    if (code == MX_OK)
        code = mx_output_open(&file, output, force, error);
    if (code == MX_OK)
        code = mx_output_close(&file, write_page(&operands, &claims, file.stream, error), error);
    if (code == MX_OK)
        mx_print_line(stderr, "Wrote %s", output);
    return code;
}
