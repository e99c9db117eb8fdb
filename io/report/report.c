#include "config.h"

#include <stdlib.h>

#include "io/output/text.h"
#include "io/report/sections.h"

static void write_head(const mx_overview *overview, FILE *out) {
    const mx_study *study = overview->study;
    char *goal = study->problem->words.goal(study);
    fputs("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" "
          "content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n",
          out);
    mx_html_element(out, "title", "%s", goal);
    fprintf(out, "<style>\n%s</style></head><body>\n", mx_html_style);
    mx_html_element(out, "h1", "%s", goal);
    char sizes[32];
    snprintf(sizes, sizeof sizes, study->min_size == study->max_size ? "%d" : "%d to %d", study->min_size,
             study->max_size);
    mx_html_element(
        out, "p class=note", "Blends of %s out of %s solvents \u00b7 %s of %s subsets tried \u00b7 %s", sizes,
        mx_text_count((uint64_t)study->solvent_count).text, mx_text_count(overview->total.covered).text,
        mx_text_count(overview->total.subsets).text, mx_model_title(study->model));
    free(goal);
}

static void write_compositions(const mx_overview *overview, FILE *out) {
    const mx_record *pair = mx_overview_best(overview, 2), *triple = mx_overview_best(overview, 3);
    if (pair || triple)
        fputs("<h2>Effect of composition</h2>\n", out);
    if (pair)
        mx_report_curve(overview->study, pair, out);
    if (triple)
        mx_report_ternary(overview->study, triple, out);
}

mx_code mx_report_write(const mx_report *report, FILE *out, mx_error *error) {
    const mx_overview *overview = report->overview;
    write_head(overview, out);
    mx_report_answer(overview, out);
    mx_report_verdicts(report, out);
    mx_code code = mx_report_rankings(overview, out, error);
    if (code == MX_OK)
        code = mx_report_pairs(overview, out, error);
    if (code != MX_OK)
        return code;
    write_compositions(overview, out);
    code = mx_report_spread(overview, out, error);
    mx_report_statuses(overview, out);
    mx_report_timing(overview, out);
    mx_report_scaling(report->runs, report->run_count, out);
    mx_report_settings(overview, out);
    fprintf(out,
            "<footer>These are UNIFAC predictions, not measurements. No heat-capacity term, solvate or "
            "ionisation is modelled. Written by " PACKAGE_STRING
            ".</footer>\n<script>\n%s</script></body></html>\n",
            mx_html_script);
    return code;
}
