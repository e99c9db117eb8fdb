#include "io/report/report.h"

#include <stdlib.h>

#include "cli/model/model.h"
#include "cli/scenarios/scenarios.h"
#include "core/base/memory.h"
#include "io/output/format/file.h"
#include "io/results/file/model_space.h"
#include "io/results/file/search_file.h"
#include "validate/claims/claims.h"
#include "validate/verdicts/judge.h"

static mx_word_list claim_files;

/* Not even --force lets the page replace what it is made from. */
static mx_code spare_inputs(const mx_arguments *results, mx_error *error) {
    for (int i = 0; i < results->count + claim_files.count; i++) {
        const char *input = i < results->count ? results->items[i] : claim_files.items[i - results->count];
        if (mx_file_is_same(results->output, input))
            return mx_fail(error, MX_BAD_INPUT, "%s is an input; choose another name for the report",
                           results->output);
    }
    return MX_OK;
}

static mx_code read_claims(const mx_study *study, mx_claims *claims, mx_error *error) {
    mx_code code = MX_OK;
    for (int i = 0; code == MX_OK && i < claim_files.count; i++)
        code = mx_claims_read(claim_files.items[i], study, claims, stderr, error);
    return code;
}

/* Takes the judgements. */
static mx_report_claims summarise(const mx_study *study, mx_judgement *judgements, int count) {
    enum { LISTED_CLAIMS = 500 };
    mx_report_claims summary = {.count = count};
    for (int i = 0; i < count; i++)
        summary.confirmed_count += judgements[i].verdict.finding == MX_FINDING_BEST;
    summary.verdicts = mx_judge_brief_table(study, judgements, count < LISTED_CLAIMS ? count : LISTED_CLAIMS);
    free(judgements);
    return summary;
}

static mx_code judge(mx_report *report, mx_error *error) {
    const mx_overview *overview = report->overview;
    mx_claims claims = {0};
    mx_judgement *judgements = NULL;
    mx_code code = read_claims(overview->study, &claims, error);
    if (code == MX_OK && claims.count > 0)
        code = mx_judge_claims(overview->results, &claims, MX_DEFAULT_CLAIM_TOLERANCE, &judgements, error);
    if (judgements)
        report->claims = summarise(overview->study, judgements, claims.count);
    free(claims.items);
    return code;
}

static mx_code write_search_page(const char *path, FILE *out, mx_error *error) {
    mx_search_file file;
    mx_claims claims = {0};
    mx_report_claims summary = {0};
    mx_code code = mx_search_file_read(path, &file, error);
    if (code == MX_OK)
        code = read_claims(&file.study, &claims, error);
    if (code == MX_OK && claims.count > 0)
        summary = summarise(
            &file.study, mx_judge_by_search(&file.study, &file.answer, &claims, MX_DEFAULT_CLAIM_TOLERANCE),
            claims.count);
    if (code == MX_OK)
        mx_report_write_search(&file.study, &file.series, path, &summary, out);
    free(claims.items);
    mx_search_file_free(&file);
    return code;
}

static mx_code write_page(const mx_arguments *results, FILE *out, mx_error *error) {
    if (mx_file_is_folder(results->items[0]))
        return results->count == 1 && claim_files.count == 0
                   ? mx_cli_report_scenarios(results->items[0], results->output, out, error)
                   : mx_fail(error, MX_BAD_INPUT,
                             "%s is a folder of scenarios, which is reported alone, and without --claims",
                             results->items[0]);
    if (mx_results_are_of_model(results->items[0]))
        return mx_model_report(results, &claim_files, out, error);
    for (int i = 0; i < results->count; i++)
        if (mx_search_file_is(results->items[i]))
            return results->count == 1 ? write_search_page(results->items[0], out, error)
                                       : mx_fail(error, MX_BAD_INPUT,
                                                 "%s is the file of a search, which is reported alone; only "
                                                 "enumerations form a scaling study",
                                                 results->items[i]);
    mx_overview overview;
    mx_code code = mx_overview_open(results->items[0], &overview, error);
    if (code != MX_OK)
        return code;
    mx_timed_run *runs = mx_allocate((size_t)results->count, sizeof *runs);
    mx_report report = {.overview = &overview, .runs = runs, .run_count = results->count};
    code = mx_overview_verify(&overview, error);
    for (int i = 0; code == MX_OK && i < results->count; i++)
        code = mx_timed_run_read(results->items[i], &runs[i], error);
    if (code == MX_OK)
        code = judge(&report, error);
    if (code == MX_OK)
        code = mx_report_write(&report, out, error);
    for (int i = 0; i < results->count; i++)
        mx_timed_run_free(&runs[i]);
    free(runs);
    mx_overview_close(&overview);
    return code;
}

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    mx_output_file file;
    mx_code code = spare_inputs(arguments, error);
    if (code == MX_OK)
        code = mx_output_open(&file, arguments->output, arguments->force, error);
    if (code == MX_OK)
        code = mx_output_close(&file, write_page(arguments, file.stream, error), error);
    if (code == MX_OK)
        mx_print_line(stderr, "Wrote %s", arguments->output);
    return code;
}

const mx_command mx_command_report = {
    .name = "report",
    .summary = "write an HTML report with plots",
    .operands = "RESULTS.h5... -o REPORT.html",
    .description =
        "Write one self-contained HTML page with the answer, rankings and plots. It describes the\n"
        "first results file; several files add plots of speed-up and efficiency. The file of a\n"
        "search gets a shorter page, and a folder of scenarios a page that compares them.",
    .operand_count = {1, -1},
    .output = "REPORT.html",
    .needs_output = true,
    .options = {{"claims", "FILE", "add verdicts on these claims; may be repeated",
                 .repeated = &claim_files}},
    .run = execute,
};
