#include "io/output/proofs/search_summary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/objective.h"
#include "io/output/format/text.h"
#include "io/output/proofs/proof_text.h"
#include "io/output/results/blends.h"
#include "io/output/results/diagnosis.h"
#include "io/output/results/marks.h"
#include "io/output/results/measured.h"

#define COUNT(number) (mx_text_count(number).text)

/* Rounded down, so that an unfinished search never reads as 100%. */
static double closed_percent(const mx_search_answer *answer) {
    return fmin(floor(1000 * answer->closed) / 10, 99.9);
}

static mx_objective_text bound_text(const mx_study *study, const mx_search_answer *answer) {
    return mx_text_objective(study, mx_proof_round_bound(study, answer->bound), false);
}

static char *describe_best(const mx_study *study, const mx_search_answer *answer) {
    char *text = mx_subset_text(study, answer->best.solvents, answer->best.size);
    mx_append(&text, ", at %s", mx_text_objective(study, answer->best.objective, false).text);
    return text;
}

char *mx_search_verdict(const mx_study *study, const mx_search_answer *answer) {
    char *text = NULL, *part = mx_search_is_empty(answer)   ? mx_proof_why_empty(study)
                               : mx_search_has_best(answer) ? describe_best(study, answer)
                                                            : NULL;
    const char *scope = answer->outside > 0 ? " where parameters exist" : "";
    if (mx_search_is_empty(answer)) {
        mx_append(&text, "Nothing was examined: %s", part);
    } else if (answer->proved) {
        mx_append(&text, "Proved%s: no ", scope);
        if (study->max_size > study->min_size)
            mx_append(&text, "blend of %d to %d solvents ", study->min_size, study->max_size);
        else if (study->max_size > 1)
            mx_append(&text, "blend of %d solvents ", study->max_size);
        else
            mx_append(&text, "single solvent ");
        if (study->rule_count > 0)
            mx_append(&text, "that the rules allow ");
        if (part)
            mx_append(&text, "beats %s, by more than a relative gap of %g%s", part, answer->gap,
                      mx_study_scale_words(study).gap);
        else
            mx_append(&text, "is feasible");
    } else {
        mx_append(&text, "%s: ", answer->finished ? "Not proved" : "Not finished");
        mx_append(&text, "%s%s", part ? "the best blend known is " : "no feasible blend is known",
                  part ? part : "");
        if (isfinite(answer->bound))
            mx_append(&text, ", and none%s%s is better than %s",
                      study->rule_count > 0 ? " that the rules allow" : "", scope,
                      bound_text(study, answer).text);
        mx_proof_append_unclosed(&text, study);
    }
    mx_append(&text, ".");
    mx_marks_append(&text, study, &answer->best, " Marks: ", ".");
    free(part);
    return text;
}

char *mx_search_notes(const mx_study *study, const mx_search_answer *answer) {
    char *text = NULL;
    mx_append(&text, "The study has %s subset%s", COUNT(answer->subsets), answer->subsets == 1 ? "" : "s");
    if (study->rule_count > 0)
        mx_append(&text, ", of which its rules exclude %s%s", answer->excluded_is_exact ? "" : "about ",
                  COUNT(answer->excluded));
    mx_append(&text, ". ");
    if (answer->by_families)
        mx_append(&text, "The search bounded %s families of them, and %s one by one.", COUNT(answer->nodes),
                  COUNT(answer->examined));
    else
        mx_append(&text,
                  "There is no bound on whole families here, so the search went subset by subset: it bounded "
                  "%s, and solved "
                  "only those that could win.",
                  COUNT(answer->examined));
    if (answer->outside > 0 && !mx_search_is_empty(answer))
        mx_append(&text,
                  "\n%s%s of them lack%s interaction parameters, and %s outside the proof; `mixenum check` "
                  "names the pairs.",
                  answer->outside_is_exact ? "" : "About ", COUNT(answer->outside),
                  answer->outside == 1 ? "s" : "", answer->outside == 1 ? "lies" : "lie");
    json_t *marks = mx_marks_badges(study, &answer->best);
    if (json_array_size(marks) > 0)
        mx_append(&text,
                  "\nA search keeps no other blend; `mixenum run` also names the best without a mark.");
    json_decref(marks);
    char *causes = answer->finished && !mx_search_has_best(answer) ? mx_diagnosis_causes(study) : NULL;
    if (causes)
        mx_append(&text, "\n%s", causes);
    free(causes);
    if (answer->stuck > 0)
        mx_append(
            &text,
            "\n%s subset%s may hold better points that the solver cannot confirm; the bound covers them.",
            COUNT(answer->stuck), answer->stuck == 1 ? "" : "s");
    if (!answer->finished)
        mx_append(&text, "\nThe search stopped with %.1f%% of its tree closed.", closed_percent(answer));
    else if (answer->proved && mx_search_has_best(answer) && study->max_size > study->min_size)
        mx_append(&text, "\nOnly this best of all sizes is proved, not the best of each.");
    return text;
}

char *mx_search_progress(const mx_study *study, const mx_search_answer *answer) {
    char *text = mx_search_has_best(answer)
                     ? mx_format("best %s", mx_text_objective(study, answer->best.objective, false).text)
                     : mx_format("no blend yet");
    mx_append(&text, ", bound %s, %.1f%% closed, %s nodes", bound_text(study, answer).text,
              closed_percent(answer), COUNT(answer->nodes));
    return text;
}

const char mx_search_columns[] =
    "proved,finished,objective,bound,gap,size,solvents,blend,predicted,subsets,outside,"
    "outside_is_exact,stuck,method,nodes,examined,solved,closed,seconds,excluded,"
    "excluded_is_exact";

void mx_search_add_cells(mx_table *table, const mx_study *study, const mx_search_answer *answer) {
    const mx_record *best = &answer->best;
    mx_table_flag(table, answer->proved);
    mx_table_flag(table, answer->finished);
    mx_table_number(table, mx_objective_state(study, best->objective));
    mx_table_number(table, mx_search_is_empty(answer) ? NAN : mx_bound_state(study, answer->bound));
    mx_table_number(table, answer->gap);
    if (mx_search_has_best(answer)) {
        mx_table_integer(table, (uint64_t)best->size);
        mx_table_subset(table, study, best->solvents, best->size);
        mx_table_blend(table, best->blend, best->size);
        mx_table_flag(table, mx_study_is_predicted(study, best->size, best->solvents));
    }
    for (int cell = 0; cell < 4 && !mx_search_has_best(answer); cell++)
        mx_table_empty(table);
    mx_table_integer(table, answer->subsets);
    mx_table_integer(table, answer->outside);
    mx_table_flag(table, answer->outside_is_exact);
    mx_table_integer(table, answer->stuck);
    mx_table_text(table, answer->by_families ? "families" : "subsets");
    mx_table_integer(table, answer->nodes);
    mx_table_integer(table, answer->examined);
    mx_table_integer(table, answer->solved);
    mx_table_number(table, answer->closed);
    mx_table_number(table, answer->seconds);
    mx_table_integer(table, answer->excluded);
    mx_table_flag(table, answer->excluded_is_exact);
}

static mx_table *answer_table(const mx_study *study, const mx_search_answer *answer,
                              mx_output_format format) {
    mx_table *table =
        mx_table_create_formatted("%s%s,marks", mx_search_columns, mx_fit_interval_columns(study, format));
    mx_search_add_cells(table, study, answer);
    mx_fit_add_interval(table, format, study, &answer->best);
    mx_table_value(table, mx_marks_cell(study, &answer->best, format));
    return table;
}

json_t *mx_search_json(const mx_study *study, const mx_search_answer *answer) {
    json_t *document = mx_table_into_row(answer_table(study, answer, MX_FORMAT_JSON)),
           *best = mx_blends_json(study, NULL, 0, mx_search_has_best(answer) ? &answer->best : NULL),
           *sizes = json_array();
    json_object_set_new(best, "proved", json_boolean(answer->proved));
    for (int size = study->min_size; size <= study->max_size; size++)
        json_array_append_new(sizes,
                              json_pack("{si so}", "size", size, "bound",
                                        mx_json_number(mx_search_is_empty(answer)
                                                           ? NAN
                                                           : mx_bound_state(study, answer->bounds[size]))));
    json_object_set_new(document, "problem", json_string(study->problem->name));
    json_object_set_new(document, "sense", json_string(mx_sense_names[study->minimize]));
    json_object_set_new(document, "best", best);
    json_object_set_new(document, "sizes", sizes);
    return document;
}

void mx_search_print_lines(char *text) {
    for (char *rest, *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
        mx_print_line(stdout, "%s", line);
    free(text);
}

static void print_prose(const mx_study *study, const mx_search_answer *answer) {
    char *goal = study->problem->words.goal(study), *verdict = mx_search_verdict(study, answer);
    mx_print_line(stdout, "%s", goal);
    mx_print_sentences(stdout, "Warning: ", mx_marks_warnings(study));
    mx_print_line(stdout, "%s", verdict);
    mx_print_sentences(stdout, "  ", mx_marks_sentences(study, &answer->best));
    mx_print_sentences(stdout, "  ", mx_fit_sentences(study, &answer->best));
    free(goal);
    free(verdict);
    putchar('\n');
    if (mx_search_has_best(answer)) {
        mx_table *table = mx_blends_table(study, MX_FORMAT_TABLE);
        mx_blends_add(table, MX_FORMAT_TABLE, study, NULL, 0, &answer->best);
        mx_table_print_and_free(table, MX_FORMAT_TABLE, stdout);
        putchar('\n');
    }
    mx_print_sentences(stdout, "", mx_fit_description(study));
    mx_search_print_lines(mx_search_notes(study, answer));
}

void mx_search_print(const mx_study *study, const mx_search_answer *answer, mx_output_format format) {
    if (format == MX_FORMAT_JSON)
        mx_json_print(mx_search_json(study, answer), stdout);
    else if (format == MX_FORMAT_CSV)
        mx_table_print_and_free(answer_table(study, answer, format), format, stdout);
    else
        print_prose(study, answer);
}
