/* The answer, the rankings and the verdicts. */
#include <math.h>
#include <stdlib.h>

#include "core/memory.h"
#include "core/stream.h"
#include "io/output/blends.h"
#include "io/output/text.h"
#include "io/report/sections.h"

enum { RANKED_ROWS = 100, VISIBLE_ROWS = 16, JUDGED_ROWS = 500 };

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

static void write_outcome(const mx_study *study, const mx_record *best, FILE *out) {
    const char *solute = study->fixed[study->solute].name;
    if (study->problem == MX_PROBLEM_SOLUBILITY)
        mx_html_element(out, "p class=lead",
                        "dissolves %s to a mole fraction of %#.6g, or %.4g g per kg of solvent.", solute,
                        best->objective, mx_stream_grams_per_kilogram(study, best));
    else
        mx_html_element(
            out, "p class=lead",
            "reaches an objective of %#.6g, recovering %.1f%% of the %s with %.4g mol of solvent per mol "
            "of feed.",
            best->objective, 100 * mx_stream_recovery(study, best), solute,
            best->solvent_flow / study->extraction.feed_flow);
}

static void write_recipe(const mx_study *study, const mx_record *best, FILE *out) {
    static const char *const headings[] = {"solvent", "Solvent",       "mole", "Mole fraction",
                                           "mass",    "Mass fraction", NULL};
    mx_stream blend = mx_stream_of(study, best, MX_STREAM_BLEND);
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
        mx_html_element(
            out, "p class=caveat", "The %s would split into two liquids.%s", liquid,
            study->problem == MX_PROBLEM_SOLUBILITY ? " Set miscibility to stable to rule that out." : "");
}

void mx_report_answer(const mx_overview *overview, FILE *out) {
    const mx_study *study = overview->study;
    const mx_record *best = mx_overview_best(overview, 0);
    fputs("<section id=\"answer\">\n", out);
    write_badges(overview, best, out);
    if (best) {
        char *solvents = mx_subset_text(study, best->solvents, best->size);
        mx_html_element(out, "h2", "%s", solvents);
        free(solvents);
        write_outcome(study, best, out);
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
    const char *objective = study->problem == MX_PROBLEM_SOLUBILITY ? "Solubility" : "Objective";
    const char *const headings[] = {
        "rank",      "Rank",     "size",     "Size",           "solvents",       "Solvents",
        "objective", objective,  "g_per_kg", "g/kg",           "solvent_flow",   "Solvent flow",
        "recovery",  "Recovery", "blend",    "Mole fractions", "mass_fractions", "Mass fractions",
        "note",      "Note",     NULL};
    if (!mx_overview_best(overview, 0))
        return MX_OK;
    char *meaning = mx_describe_objective(study);
    fputs("<h2>Best blend of each size</h2>\n", out);
    mx_html_element(
        out, "p class=note", "%s is %s. Fractions are of the solute-free blend%s.", objective, meaning,
        study->problem == MX_PROBLEM_SOLUBILITY ? "; g/kg is grams of solute per kilogram of it" : "");
    free(meaning);
    mx_html_table(out, "sizes", mx_overview_bests(overview, MX_FORMAT_TABLE), headings, false);

    mx_table *table = mx_blends_table(study, MX_FORMAT_TABLE);
    mx_code code = mx_overview_rank(overview, 0, RANKED_ROWS, MX_FORMAT_TABLE, table, error);
    mx_html_element(out, "h2", "Top %zu", mx_table_row_count(table));
    mx_html_element(out, "p class=note", "Click a heading to sort%s.",
                    mx_table_row_count(table) > VISIBLE_ROWS ? ", and scroll the table for more rows" : "");
    mx_html_table(out, "top", table, headings, true);
    return code;
}

static void add_verdict(mx_table *table, const mx_study *study, const mx_judgement *judgement) {
    const mx_claim *claim = &judgement->claim;
    char *explanation = mx_judge_explain(study, judgement), *warning = mx_judge_warning(judgement);
    char *reason = mx_format("%s%s%s", explanation, warning ? "; " : "", warning ? warning : "");
    char *rank = mx_format("\u2265\u00a0%s", mx_text_count(judgement->rank).text);
    mx_table_text(table, claim->label);
    mx_table_subset(table, study, claim->solvents, claim->size);
    mx_table_number(table, claim->objective);
    mx_table_text(table, mx_finding_verdict(judgement->verdict.finding));
    if (judgement->rank == 0)
        mx_table_empty(table);
    else
        mx_table_value(table, judgement->rank_is_exact ? mx_json_count(judgement->rank) : mx_json_text(rank));
    mx_table_number(table, judgement->verdict.best.objective);
    mx_table_text(table, reason);
    free(explanation);
    free(warning);
    free(reason);
    free(rank);
}

void mx_report_verdicts(const mx_report *report, FILE *out) {
    static const char *const headings[] = {"label",   "Claim",   "solvents", "Solvents", "claimed",
                                           "Claimed", "best",    "Best",     "rank",     "Rank",
                                           "verdict", "Verdict", "reason",   "Reason",   NULL};
    if (report->judgement_count == 0)
        return;
    mx_table *table = mx_table_create("label,solvents,claimed,verdict,rank,best,reason");
    int confirmed = 0;
    for (int i = 0; i < report->judgement_count; i++) {
        confirmed += report->judgements[i].verdict.finding == MX_FINDING_BEST;
        if (i < JUDGED_ROWS)
            add_verdict(table, report->overview->study, &report->judgements[i]);
    }
    fputs("<h2>Verdicts on claims</h2>\n", out);
    mx_html_element(out, "p class=note", "Confirmed: %d of %d. Best and rank are within each claim's sizes.",
                    confirmed, report->judgement_count);
    if (report->judgement_count > JUDGED_ROWS)
        mx_html_element(out, "p class=note", "The first %d are listed; mixenum compare lists them all.",
                        JUDGED_ROWS);
    mx_html_table(out, "verdicts", table, headings, false);
}
