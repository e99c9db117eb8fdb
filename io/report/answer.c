/* The answer, the rankings and the verdicts. */
#include <math.h>
#include <stdlib.h>

#include "core/stream.h"
#include "io/output/blends.h"
#include "io/report/sections.h"
#include "core/memory.h"

enum { RANKED_ROWS = 100, VISIBLE_ROWS = 16 };

static void write_badges(const mx_overview *overview, const mx_record *best, FILE *out) {
    if (overview->proof->attempted && overview->proof->proved)
        mx_html_element(out, "p class=\"badge good\"", best ? "Proved optimal" : "Proved infeasible");
    else
        mx_html_element(out, "p class=badge", "Not proved");
    if (!overview->facts->complete)
        mx_html_element(out, "p class=\"badge warn\"", "Partial result");
    if (best && mx_blends_instability(overview->study, best))
        mx_html_element(out, "p class=\"badge warn\"", "Unstable");
}

static void write_recipe(const mx_study *study, const mx_record *best, FILE *out) {
    const char *headings = "solvent=Solvent,mole=Mole fraction,mass=Mass fraction";
    mx_stream blend = mx_stream_blend(study, best);
    mx_table *table = mx_table_create("solvent,mole,mass");
    for (int i = study->fixed_count; i < mx_component_count(study, best); i++) {
        mx_table_text(table, mx_component(study, best, i)->name);
        mx_table_blend(table, &blend.mole_fractions[i], 1);
        mx_table_blend(table, &blend.mass_fractions[i], 1);
    }
    mx_html_table(out, "recipe", table, headings, false);
}

static void write_gain(const mx_overview *overview, const mx_record *best, FILE *out) {
    const mx_record *single = mx_overview_best(overview, 1);
    if (!single || best->size == 1 || single->objective == 0)
        return;
    double change = 100 * (best->objective - single->objective) / fabs(single->objective);
    mx_html_element(out, "p", "That is %.*f%% %s than the best single solvent, %s (%#.6g).",
                    fabs(change) < 1 ? 3 : 1, fabs(change), change > 0 ? "higher" : "lower",
                    overview->study->solvents[single->solvents[0]].compound.name, single->objective);
}

static void write_instability(const mx_study *study, const mx_record *best, FILE *out) {
    const char *liquid = best->blend_stable ? "saturated solution" : "solute-free blend";
    if (mx_blends_instability(study, best))
        mx_html_element(out, "p class=caveat", "The %s would split into two liquids.%s", liquid,
                        mx_problem_has_key(study->problem, MX_QUANTITY_MISCIBILITY)
                            ? " Set miscibility to stable to rule that out."
                            : "");
}

void mx_report_answer(const mx_overview *overview, FILE *out) {
    const mx_study *study = overview->study;
    const mx_record *best = mx_overview_best(overview, 0);
    fputs("<section id=\"answer\">\n", out);
    write_badges(overview, best, out);
    if (best) {
        char *solvents = mx_subset_text(study, best->solvents, best->size);
        mx_html_element(out, "h2", "%s", solvents);
        char *achievement = study->problem->words.achievement(study, best);
        mx_html_element(out, "p class=lead", "%s", achievement);
        free(solvents);
        free(achievement);
        if (best->size > 1)
            write_recipe(study, best, out);
        write_gain(overview, best, out);
        write_instability(study, best, out);
    } else {
        mx_html_element(out, "h2", "No feasible blend was found");
    }
    mx_html_sentences(out, "p", mx_overview_proof(overview));
    mx_html_sentences(out, "p class=caveat", mx_overview_caveats(overview));
    fputs("</section>\n", out);
}

mx_code mx_report_rankings(const mx_overview *overview, FILE *out, mx_error *error) {
    const mx_study *study = overview->study;
    const mx_problem *problem = study->problem;
    const char *objective = problem->words.heading;
    if (!mx_overview_best(overview, 0))
        return MX_OK;
    char *headings = mx_format("rank=Rank,size=Size,solvents=Solvents,objective=%s", objective);
    for (int derived = 0; derived < 2; derived++)
        for (const mx_scalar_field *field = derived ? problem->measures : problem->scalars; field->name;
             field++)
            if (field->heading)
                mx_append(&headings, ",%s=%s", field->name, field->heading);
    mx_append(&headings, ",blend=Mole fractions,mass_fractions=Mass fractions,note=Note");
    char *meaning = study->problem->words.objective(study);
    fputs("<h2>Best blend of each size</h2>\n", out);
    mx_html_element(out, "p class=note", "%s is %s. Fractions are of the solute-free blend%s.", objective,
                    meaning, problem->words.table_note);
    free(meaning);
    mx_html_table(out, "sizes", mx_overview_bests(overview, MX_FORMAT_TABLE), headings, false);

    mx_table *table = mx_blends_table(study, MX_FORMAT_TABLE);
    mx_code code = mx_overview_rank(overview, 0, RANKED_ROWS, MX_FORMAT_TABLE, table, error);
    mx_html_element(out, "h2", "Top %zu", mx_table_row_count(table));
    mx_html_element(out, "p class=note", "Click a heading to sort%s.",
                    mx_table_row_count(table) > VISIBLE_ROWS ? ", and scroll the table for more rows" : "");
    mx_html_table(out, "top", table, headings, true);
    free(headings);
    return code;
}

void mx_report_verdicts(const mx_report *report, FILE *out) {
    const char *headings =
        "label=Claim,solvents=Solvents,claimed=Claimed,best=Best,rank=Rank,verdict=Verdict,reason=Reason";
    if (report->claim_count == 0)
        return;
    size_t listed = mx_table_row_count(report->verdicts);
    fputs("<h2>Verdicts on claims</h2>\n", out);
    mx_html_element(out, "p class=note", "Confirmed: %d of %d. Best and rank are within each claim's sizes.",
                    report->confirmed_count, report->claim_count);
    if ((size_t)report->claim_count > listed)
        mx_html_element(out, "p class=note", "The first %zu are listed; mixenum compare lists them all.",
                        listed);
    mx_html_table(out, "verdicts", report->verdicts, headings, false);
}
