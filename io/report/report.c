#include <stdlib.h>

#include "core/base/memory.h"
#include "io/output/format/text.h"
#include "io/report/sections.h"

enum { RATED_ROWS = 10000 }; /* distinct blends in the plots against properties */

/* Takes the text on its subsets. */
static void write_head(const mx_study *study, char *subsets, FILE *out) {
    char *goal = study->problem->words.goal(study);
    mx_html_begin_page(out, goal);
    char sizes[32];
    snprintf(sizes, sizeof sizes, study->min_size == study->max_size ? "%d" : "%d to %d", study->min_size,
             study->max_size);
    mx_html_element(out, "p class=note", "Blends of %s out of %s solvents \u00b7 %s \u00b7 %s", sizes,
                    mx_text_count((uint64_t)study->solvent_count).text, subsets,
                    mx_model_title(study->model));
    free(goal);
    free(subsets);
}

static void write_foot(FILE *out) {
    mx_html_end_page(out, "These are UNIFAC predictions, not measurements. No heat-capacity term, solvate or "
                          "ionisation is modelled.");
}

/* The pair, which may be NULL, is drawn too unless the best is one: its plot holds every blend. */
static void write_paths(const mx_study *study, const mx_record *best, const mx_record *pair, FILE *out) {
    if (!study->problem->trace_path || !best)
        return;
    fputs("<h2>Path of the batch</h2>\n", out);
    mx_report_path(study, best, out);
    if (pair && best->size != 2)
        mx_report_path(study, pair, out);
}

static void begin_compositions(const mx_study *study, FILE *out) {
    fputs("<h2>Effect of composition</h2>\n", out);
    if (study->problem->words.composition_note)
        mx_html_element(out, "p class=note", "%s", study->problem->words.composition_note);
}

static void write_composition(const mx_overview *overview, int size, const mx_distinct_ranking *ranking,
                              FILE *out) {
    const char *kind = size == 2 ? "pair" : "triple";
    if (ranking->count > 0 && size == 2)
        mx_report_curve(overview->study, &ranking->rows[0].record, "The best distinct pair", out);
    else if (ranking->count > 0)
        mx_report_ternary(overview->study, &ranking->rows[0].record, "The best distinct triple", out);
    else if (mx_overview_best(overview, size))
        mx_html_element(
            out, "p", "No %s%s beats the best of its own parts by more than %g%%, so none is plotted.", kind,
            ranking->cut_short || !overview->facts->complete ? " in this file" : "", 100 * ranking->min_gain);
}

static mx_code write_blends(const mx_report *report, FILE *out, mx_error *error) {
    const mx_overview *overview = report->overview;
    const mx_study *study = overview->study;
    size_t limit = study->property_count > 0 ? RATED_ROWS : MX_RANKED_ROWS;
    mx_distinct_ranking all = {0}, pairs = {0}, triples = {0};
    mx_code code = mx_overview_rank_distinct(overview, 0, limit, MX_DEFAULT_MIN_GAIN, &all, error);
    if (code == MX_OK)
        code = mx_overview_rank_distinct(overview, 2, 1, MX_DEFAULT_MIN_GAIN, &pairs, error);
    if (code == MX_OK)
        code = mx_overview_rank_distinct(overview, 3, 1, MX_DEFAULT_MIN_GAIN, &triples, error);
    mx_report_answer(overview, &all, out);
    mx_report_verdicts(&report->claims, out);
    if (code == MX_OK)
        code = mx_report_rankings(overview, &all, out, error);
    if (code == MX_OK) {
        mx_report_fit(study, out);
        write_paths(study, mx_overview_best(overview, 0), pairs.count ? &pairs.rows[0].record : NULL, out);
        mx_report_stages(study, mx_overview_best(overview, 0), out);
        mx_report_trade_offs(study, &all, all.count < limit && !all.cut_short, out);
        code = mx_report_pairs(overview, out, error);
    }
    if (code == MX_OK && (mx_overview_best(overview, 2) || mx_overview_best(overview, 3))) {
        begin_compositions(study, out);
        write_composition(overview, 2, &pairs, out);
        write_composition(overview, 3, &triples, out);
    }
    free(all.rows);
    free(pairs.rows);
    free(triples.rows);
    return code;
}

mx_code mx_report_write(const mx_report *report, FILE *out, mx_error *error) {
    const mx_overview *overview = report->overview;
    write_head(overview->study,
               mx_format("%s of %s subsets tried", mx_text_count(overview->total.covered).text,
                         mx_text_count(overview->total.subsets).text),
               out);
    mx_code code = write_blends(report, out, error);
    if (code == MX_OK)
        code = mx_report_spread(overview, out, error);
    mx_report_statuses(overview, out);
    mx_report_timing(overview, out);
    mx_report_scaling(report->runs, report->run_count, out);
    mx_report_settings(overview->study, mx_results_path(overview->results), overview->facts, out);
    write_foot(out);
    return code;
}

void mx_report_write_search(const mx_study *study, const mx_series *series, const char *path,
                            const mx_report_claims *claims, FILE *out) {
    mx_series outcome = mx_series_outcome(series, study);
    const mx_search_answer *answer = mx_series_best(&outcome);
    const mx_record *best = mx_search_has_best(answer) ? &answer->best : NULL;
    write_head(study, mx_format("a search of %s subsets", mx_text_count(answer->subsets).text), out);
    mx_report_search_answer(study, answer, out);
    mx_report_verdicts(claims, out);
    mx_report_series(study, &outcome, out);
    mx_report_bounds(study, answer, out);
    mx_report_fit(study, out);
    write_paths(study, best, NULL, out);
    mx_report_stages(study, best, out);
    if (best && (best->size == 2 || best->size == 3)) {
        begin_compositions(study, out);
        (best->size == 2 ? mx_report_curve : mx_report_ternary)(study, best, "The best blend", out);
    }
    mx_report_settings(study, path, NULL, out);
    write_foot(out);
    mx_series_free(&outcome);
}
