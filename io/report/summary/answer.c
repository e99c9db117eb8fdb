/* The answer, with all that qualifies it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/stream.h"
#include "io/output/proofs/proof_text.h"
#include "io/output/proofs/search_summary.h"
#include "io/output/results/diagnosis.h"
#include "io/output/results/marks.h"
#include "io/output/results/measured.h"
#include "io/report/blends/properties.h"
#include "io/report/sections.h"

#define WARNING "p class=\"badge warn\""
#define CAVEAT "p class=caveat"

static void begin_answer(const char *label, bool proved, bool complete, FILE *out) {
    fputs("<section id=\"answer\">\n", out);
    mx_html_element(out, proved ? "p class=\"badge good\"" : "p class=badge", "%s", label);
    if (!complete)
        mx_html_element(out, WARNING, "Partial result");
}

static void write_recipe(const mx_study *study, const mx_record *best, FILE *out) {
    mx_stream blend = mx_stream_blend(study, best);
    mx_table *table = mx_table_create("solvent,mole,mass");
    for (int i = study->fixed_count; i < mx_component_count(study, best); i++) {
        mx_table_text(table, mx_component(study, best, i)->name);
        mx_table_blend(table, &blend.mole_fractions[i], 1);
        mx_table_blend(table, &blend.mass_fractions[i], 1);
    }
    const char *const *names = study->problem->words.fraction_headings;
    char *headings = mx_format("solvent=Solvent\tmole=%s\tmass=%s", names[0], names[1]);
    mx_html_table(out, "recipe", table, headings, false);
    free(headings);
}

/* Takes the text. */
static void write_lines(const char *tag, char *text, FILE *out) {
    json_t *lines = json_array();
    for (char *rest = text; rest;)
        json_array_append_new(lines, mx_json_text(strsep(&rest, "\n")));
    mx_html_sentences(out, tag, lines);
    free(text);
}

static void write_means(const mx_study *study, const mx_record *best, FILE *out) {
    char *text = NULL;
    for (int i = 0; i < study->property_count; i++) {
        char *title = mx_property_title(&study->properties[i]);
        const char *grade = mx_property_grade(study, i, best);
        if (grade)
            mx_html_element(out, "p", "The worst of its solvents by %s: %s.", title, grade);
        else
            mx_append(&text, "%s%s %.4g", text ? "; " : "", title, mx_property_mean(study, i, best));
        free(title);
    }
    if (text)
        mx_html_element(out, "p", "Mean by mass: %s.", text);
    free(text);
}

static void write_blend(const mx_study *study, const mx_record *best, FILE *out) {
    char *solvents = mx_subset_text(study, best->solvents, best->size);
    char *achievement = study->problem->words.achievement(study, best);
    mx_html_sentences(out, WARNING, mx_marks_badges(study, best));
    mx_html_element(out, "h2", "%s", solvents);
    mx_html_element(out, "p class=lead", "%s", achievement);
    if (best->size > 1)
        write_recipe(study, best, out);
    if (study->problem->recipe)
        write_lines("p class=step", study->problem->words.outcome(study, best), out);
    free(solvents);
    free(achievement);
}

static void write_gain(const mx_study *study, const mx_record *best, const mx_record *single, FILE *out) {
    if (!single || best->size == 1 || fabs(single->objective) == 0)
        return;
    char *no_gain = mx_diagnosis_false_gain(study, best, single->objective);
    if (no_gain) {
        mx_html_element(out, "p", "It is not compared with a single solvent, since %s.", no_gain);
        free(no_gain);
        return;
    }
    const char *name = study->solvents[single->solvents[0]].compound.name;
    const char *which = study->solvents[single->solvents[0]].required ? "required" : "best single";
    double value = mx_plotted(study, best->objective), alone = mx_plotted(study, single->objective);
    double change = 100 * (value - alone) / fabs(alone);
    if (study->origin != 0)
        mx_html_element(out, "p", "%s: %.3g, against %.3g for the %s solvent, %s.", mx_plotted_label(study),
                        value, alone, which, name);
    else if (change > 900 && alone > 0)
        mx_html_element(out, "p", "That is %.3g times as high as for the %s solvent, %s (%#.6g).",
                        value / alone, which, name, alone);
    else
        mx_html_element(out, "p", "That is %.*f%% %s than the %s solvent, %s (%#.6g).",
                        fabs(change) < 1 ? 3 : 1, fabs(change), change > 0 ? "higher" : "lower", which, name,
                        alone);
}

static void write_simpler(const mx_study *study, const mx_record *best, const mx_distinct_ranking *ranking,
                          FILE *out) {
    if (ranking->count == 0 || ranking->rows[0].record.size >= best->size)
        return;
    const mx_record *simpler = &ranking->rows[0].record;
    char *solvents = mx_subset_text(study, simpler->solvents, simpler->size);
    mx_html_element(out, "p",
                    "With fewer solvents, %s comes within %.2g%% of it (%s), and leads the distinct blends.",
                    solvents, 100 * fabs(best->objective - simpler->objective) / fabs(simpler->objective),
                    mx_text_objective(study, simpler->objective, true).text);
    free(solvents);
}

/* The overview is NULL for a search. */
static void write_doubts(const mx_study *study, const mx_record *best, const mx_overview *overview,
                         FILE *out) {
    mx_html_sentences(out, CAVEAT, mx_marks_warnings(study));
    mx_html_sentences(out, CAVEAT, mx_marks_sentences(study, best));
    mx_html_sentences(out, "p class=forecast", mx_fit_sentences(study, best));
    char *unmarked = overview ? mx_overview_unmarked(overview) : NULL;
    if (unmarked)
        mx_html_element(out, "p id=unmarked", "%s", unmarked);
    free(unmarked);
}

static void write_input_warnings(const mx_study *study, FILE *out) {
    if (!study->warnings || !*study->warnings)
        return;
    fputs("<h3>Warnings on reading the study</h3>\n", out);
    write_lines(CAVEAT, mx_format("%s", study->warnings), out);
}

static void write_accuracy(const mx_study *study, FILE *out) {
    if (study->solid.fit)
        mx_html_element(
            out, "p class=note id=accuracy",
            "This is a model's prediction, and a proof is about the model. With three measurements, "
            "the solubilities of other solutes in organic solvents were typically off by a factor of "
            "1.6, and one in ten lay outside its interval; water was far worse. Use it to choose "
            "what to measure.");
    else if (study->problem->words.accuracy)
        mx_html_element(out, "p class=note id=accuracy", "%s", study->problem->words.accuracy);
}

void mx_report_answer(const mx_overview *overview, const mx_distinct_ranking *ranking, FILE *out) {
    const mx_study *study = overview->study;
    const mx_record *best = mx_overview_best(overview, 0);
    begin_answer(mx_proof_label(study, overview->proof),
                 overview->proof->attempted && overview->proof->proved, overview->facts->complete, out);
    if (best) {
        write_blend(study, best, out);
        write_gain(study, best, mx_overview_best(overview, 1), out);
        write_simpler(study, best, ranking, out);
        write_means(study, best, out);
        write_doubts(study, best, overview, out);
        mx_html_sentences(out, "p", mx_overview_proof(overview));
        mx_html_sentences(out, CAVEAT, mx_overview_caveats(overview));
        write_accuracy(study, out);
    } else {
        mx_html_element(out, "h2", "%s",
                        overview->total.status_counts[MX_STATUS_INFEASIBLE] ? "No feasible blend was found"
                                                                            : "No subset was solved");
        mx_html_sentences(out, CAVEAT, mx_overview_caveats(overview));
        mx_html_sentences(out, "p", mx_overview_proof(overview));
    }
    write_input_warnings(study, out);
    fputs("</section>\n", out);
}

void mx_report_search_answer(const mx_study *study, const mx_search_answer *answer, FILE *out) {
    bool found = mx_search_has_best(answer);
    char *verdict = mx_search_verdict(study, answer);
    char *label = answer->proved ? mx_format("Proved %s%s", found ? "optimal" : "infeasible",
                                             answer->outside > 0 ? " where parameters exist" : "")
                                 : mx_format("Not proved");
    begin_answer(label, answer->proved, answer->finished, out);
    if (found) {
        write_blend(study, &answer->best, out);
        write_means(study, &answer->best, out);
        write_doubts(study, &answer->best, NULL, out);
    } else {
        mx_html_element(out, "h2", "%s",
                        !mx_search_is_empty(answer) ? "No feasible blend was found" : "No subset was solved");
    }
    mx_html_element(out, "p", "%s", verdict);
    write_lines("p", mx_search_notes(study, answer), out);
    mx_html_sentences(out, CAVEAT, mx_fit_description(study));
    if (found)
        write_accuracy(study, out);
    write_input_warnings(study, out);
    fputs("</section>\n", out);
    free(verdict);
    free(label);
}
