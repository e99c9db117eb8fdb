/* The commands that read a model's results file. */
#include <stdlib.h>

#include "cli/model/model.h"
#include "cli/summary.h"
#include "io/output/format/text.h"
#include "io/report/model/page.h"
#include "validate/model/verdict.h"
#include "validate/verdicts/verdict.h"

mx_code mx_model_show(const char *path, size_t top, mx_output_format format, mx_error *error) {
    mx_model_ranking ranking;
    mx_code code = mx_model_ranking_open(path, top, &ranking, error);
    if (code == MX_OK) {
        mx_model_ranking_print(&ranking, format);
        fflush(stdout);
        if (mx_results_row_count(ranking.results, MX_MODEL_SIZE) > top &&
            (format != MX_FORMAT_TABLE || ranking.total.status_counts[MX_MINLP_OPTIMAL] > top))
            fprintf(stderr, "The list is cut at %s row%s; `mixenum show --top all` gives the rest.\n",
                    mx_text_count(top).text, top == 1 ? "" : "s");
    }
    mx_model_ranking_close(&ranking);
    return code;
}

mx_code mx_model_summarise(const char *path, mx_output_format format, mx_error *error) {
    return mx_model_show(path, MX_DEFAULT_TOP, format, error);
}

/* A batch with an unreadable file is still judged, and then ends as bad input. */
static mx_code judge_and_print(mx_model_ranking *ranking, const mx_arguments *arguments, double tolerance,
                               mx_error *error) {
    int count = arguments->count - 1, others = 0, unreadable = -1;
    mx_model_verdict *verdicts;
    mx_code code = mx_model_judge(ranking, (const char *const *)arguments->items + 1, count, tolerance,
                                  &verdicts, error);
    if (code == MX_OK)
        mx_model_verdicts_print(ranking, verdicts, count, tolerance, arguments->format);
    for (int k = count - 1; k >= 0 && code == MX_OK; k--) {
        others += verdicts[k].finding != MX_MODEL_BEST;
        unreadable = verdicts[k].finding == MX_MODEL_UNREADABLE ? k : unreadable;
    }
    if (unreadable >= 0)
        code = mx_fail(error, MX_BAD_INPUT, "%s", verdicts[unreadable].explanation);
    else if (others > 0)
        code = mx_fail(error, MX_NOT_CONFIRMED, "%d of %d claim%s not confirmed", others, count,
                       count == 1 ? "" : "s");
    mx_model_verdicts_free(verdicts, count);
    return code;
}

mx_code mx_model_compare(const mx_arguments *arguments, double tolerance, mx_error *error) {
    mx_model_ranking ranking;
    mx_code code = mx_model_ranking_open(arguments->items[0], 1, &ranking, error);
    if (code == MX_OK)
        code = judge_and_print(&ranking, arguments, tolerance, error);
    mx_model_ranking_close(&ranking);
    return code;
}

mx_code mx_model_report(const mx_arguments *arguments, const mx_word_list *claims, FILE *out,
                        mx_error *error) {
    if (arguments->count > 1)
        return mx_fail(error, MX_BAD_INPUT, "%s holds a model, which is reported alone", arguments->items[0]);
    mx_model_ranking ranking;
    mx_model_verdict *verdicts = NULL;
    mx_code code = mx_model_ranking_open(arguments->items[0], MX_MODEL_PAGE_ROWS, &ranking, error);
    if (code == MX_OK)
        code = mx_model_judge(&ranking, claims->items, claims->count, MX_DEFAULT_CLAIM_TOLERANCE, &verdicts,
                              error);
    for (int k = 0; k < claims->count && code == MX_OK; k++)
        if (verdicts[k].finding == MX_MODEL_UNREADABLE)
            code = mx_fail(error, MX_BAD_INPUT, "%s", verdicts[k].explanation);
    if (code == MX_OK)
        code = mx_model_page_write(
            &ranking, mx_model_verdicts_table(&ranking, verdicts, claims->count, MX_FORMAT_TABLE), out,
            error);
    mx_model_verdicts_free(verdicts, claims->count);
    mx_model_ranking_close(&ranking);
    return code;
}
