/* The tables of blends, of bounds and of verdicts. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/output/proofs/proof_text.h"
#include "io/output/proofs/series_summary.h"
#include "io/output/results/blends.h"
#include "io/report/blends/properties.h"
#include "io/report/sections.h"

enum { VISIBLE_ROWS = 16 };

/* "initial_blend" becomes "Initial blend". */
static void add_own_heading(char **headings, const char *name) {
    mx_append(headings, "\t%s=%c", name, toupper((unsigned char)*name));
    for (const char *c = name + 1; *c; c++)
        mx_append(headings, "%c", *c == '_' ? ' ' : *c);
}

/* For every table of blends; each shows the columns that it has. A measure that is the objective itself lends
 * that its unit. */
static char *list_headings(const mx_study *study, const mx_record *best) {
    const mx_problem *problem = study->problem;
    char *headings =
        mx_format("rank=Rank\tsize=Size\tsolvents=Solvents\tobjective=%s", problem->words.heading);
    char *others = mx_format("\tgain=Gain");
    for (int derived = 1; derived >= 0; derived--) {
        for (const mx_scalar_field *field = derived ? problem->measures : problem->scalars; field->name;
             field++) {
            if (field->heading && derived && field->derive(study, best) == best->objective)
                mx_append(&headings, " (%s)", field->heading);
            else if (field->heading && *field->heading != '(')
                mx_append(&others, "\t%s=%s", field->name, field->heading);
        }
    }
    if (problem->objective_at)
        mx_append(&headings, "\tlow=90%% low\thigh=90%% high%s", others);
    else
        mx_append(&headings, "%s\tsolubility_low=Final solubility, 90%% low\tsolubility_high=90%% high",
                  others);
    free(others);
    for (const mx_vector_field *field = problem->vectors; field->name; field++)
        if (field->components == MX_SOLVENT_COMPONENTS)
            add_own_heading(&headings, field->name);
    mx_append(&headings, "\tblend=Mole fractions\tmass_fractions=Mass fractions");
    for (int i = 0; i < study->property_count; i++) {
        char *title = mx_property_title(&study->properties[i]);
        mx_append(&headings, "\tmean %d=%s", i, title);
        free(title);
    }
    mx_append(&headings, "\tnote=Note");
    return headings;
}

static void add_own_cells(json_t *row, const mx_study *study, const mx_record *record) {
    for (int i = 0; i < study->property_count; i++) {
        char key[32];
        snprintf(key, sizeof key, "mean %d", i);
        const char *grade = mx_property_grade(study, i, record);
        json_object_set_new(row, key,
                            grade ? mx_json_text(grade) : mx_json_number(mx_property_mean(study, i, record)));
    }
}

static const char *hint(size_t rows) {
    return rows > VISIBLE_ROWS ? "Click a heading to sort, and scroll the table for more rows."
                               : "Click a heading to sort.";
}

static void write_distinct(const mx_overview *overview, mx_distinct_ranking ranking, const char *headings,
                           FILE *out) {
    const mx_study *study = overview->study;
    const mx_problem_words *words = &study->problem->words;
    ranking.cut_short &= ranking.count < MX_RANKED_ROWS;
    ranking.count = ranking.count < MX_RANKED_ROWS ? ranking.count : MX_RANKED_ROWS;
    mx_table *table = mx_blends_distinct_table(study, overview->proof, &ranking, MX_FORMAT_TABLE);
    for (size_t i = 0; i < ranking.count; i++)
        add_own_cells(mx_table_row(table, i), study, &ranking.rows[i].record);
    char *meaning = words->objective(study), *why_short = mx_overview_why_short(overview, &ranking);
    fputs("<h2>Distinct blends</h2>\n", out);
    mx_html_element(
        out, "p class=note",
        "A blend is listed if it beats the best of its own parts that the study admits by more "
        "than %g%%; that is its "
        "gain%s. The objective is %s. Fractions are of the solute-free blend%s.%s %s",
        100 * ranking.min_gain, mx_study_scale_words(study).gain, meaning, words->table_note,
        study->property_count > 0 ? " Properties are means by mass, and classes the worst in the blend." : "",
        hint(ranking.count));
    if (why_short)
        mx_html_element(out, "p class=caveat", "%s", why_short);
    mx_html_table(out, "distinct", table, headings, true);
    free(meaning);
    free(why_short);
}

mx_code mx_report_rankings(const mx_overview *overview, const mx_distinct_ranking *ranking, FILE *out,
                           mx_error *error) {
    if (!mx_overview_best(overview, 0))
        return MX_OK;
    char *headings = list_headings(overview->study, mx_overview_best(overview, 0));
    write_distinct(overview, *ranking, headings, out);
    fputs("<h2>Best blend of each size</h2>\n", out);
    mx_html_table(out, "sizes", mx_overview_bests(overview), headings, false);

    mx_table *table = mx_blends_table(overview->study, MX_FORMAT_TABLE);
    mx_code code = mx_overview_rank(overview, 0, MX_RANKED_ROWS, MX_FORMAT_TABLE, table, error);
    mx_html_element(out, "h2", "Top %zu of the full ranking", mx_table_row_count(table));
    mx_html_element(out, "p class=note",
                    "Every subset counts here, even one that only adds a trace to another. %s",
                    hint(mx_table_row_count(table)));
    mx_html_table(out, "top", table, headings, true);
    free(headings);
    return code;
}

void mx_report_series_blends(const mx_study *study, const mx_series *outcome, FILE *out) {
    char *headings = list_headings(study, &mx_series_best(outcome)->best);
    mx_table *table = mx_series_blends(study, outcome);
    for (int i = 0; i < outcome->count; i++)
        add_own_cells(mx_table_row(table, (size_t)i), study, &outcome->entries[i].answer.best);
    fputs("<h3>The answers' blends</h3>\n", out);
    mx_html_table(out, "blends", table, headings, true);
    free(headings);
}

void mx_report_bounds(const mx_study *study, const mx_search_answer *answer, FILE *out) {
    if (!mx_search_has_best(answer) && (answer->proved || answer->outside == answer->subsets))
        return;
    mx_table *table = mx_table_create("size,bound");
    for (int size = study->min_size; size <= study->max_size; size++) {
        double bound = mx_proof_round_bound(study, answer->bounds[size]);
        mx_table_integer(table, (uint64_t)size);
        if (isfinite(bound))
            mx_table_objective(table, MX_FORMAT_TABLE, study, bound);
        else
            mx_table_text(table, isinf(bound) && mx_study_prefers(study, 0, bound) ? "no blend" : "none yet");
    }
    fputs("<h2>Bounds</h2>\n", out);
    mx_html_element(
        out, "p class=note",
        "No blend of a size is better than its bound%s. A bound is only as tight as the proof of the "
        "best of all sizes needs; mixenum run ranks the others.",
        answer->outside > 0 ? ", where parameters exist" : "");
    char *headings = mx_format("size=Size\tbound=Bound: %s", study->problem->words.axis(study));
    mx_html_table(out, "bounds", table, headings, false);
    free(headings);
}

void mx_report_verdicts(const mx_report_claims *claims, FILE *out) {
    const char *headings = "label=Claim\tsolvents=Solvents\tclaimed=Claimed\tbest=Best\trank=Rank\tverdict="
                           "Verdict\treason=Reason\tnote=Note";
    if (claims->count == 0)
        return;
    size_t listed = mx_table_row_count(claims->verdicts);
    fputs("<h2>Verdicts on claims</h2>\n", out);
    mx_html_element(out, "p class=note", "Confirmed: %d of %d. Best and rank are within each claim's sizes.",
                    claims->confirmed_count, claims->count);
    if ((size_t)claims->count > listed)
        mx_html_element(out, "p class=note", "The first %zu are listed; mixenum compare lists them all.",
                        listed);
    mx_html_table(out, "verdicts", claims->verdicts, headings, false);
}
