#include "io/output/proofs/series_summary.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "enumerate/search/front.h"
#include "io/output/proofs/proof_text.h"
#include "io/output/proofs/search_summary.h"
#include "io/output/results/blends.h"
#include "io/output/results/marks.h"
#include "io/output/results/measured.h"

static int count_answers(const mx_series *outcome) {
    return mx_search_has_best(mx_series_best(outcome)) ? outcome->count : 0;
}

static const mx_property *property_of(const mx_study *study, const mx_series *outcome) {
    return &study->properties[outcome->request.property];
}

char *mx_series_title(const mx_study *study, const mx_series *outcome) {
    if (!mx_series_is_front(outcome))
        return mx_format("Shortlist");
    const mx_property *property = property_of(study, outcome);
    return mx_format(*property->unit ? "Trade-off against %s (%s)" : "Trade-off against %s%s", property->name,
                     property->unit);
}

static void say_why_shortlist_ends(char **text, const mx_study *study, const mx_series *outcome) {
    const mx_search_answer *last = &outcome->entries[outcome->count - 1].answer;
    if (outcome->count >= outcome->request.wanted)
        return;
    if (mx_series_main_solvent(study, &last->best) < 0)
        mx_append(text, "\nThe list ends here, as the last answer has only required solvents.");
    else if (outcome->current.answer.stuck > 0)
        mx_append(text, "\nNo further blend was found, but it is not proved that there is none.");
    else if (mx_search_is_empty(&outcome->current.answer))
        mx_append(text, "\nThe list ends here, as the other solvents leave no subset to examine.");
    else
        mx_append(text, "\nThe list ends here, as no blend of the other solvents is feasible.");
}

static void say_where_front_ends(char **text, const mx_series *outcome) {
    const mx_front_end *end = &outcome->end;
    bool lower = outcome->request.kind == MX_SERIES_LOWER;
    if (isnan(end->missed))
        mx_append(text, "\nNo solvent has a %s value than the last answer.", lower ? "lower" : "higher");
    else
        mx_append(text, "\nNo blend %s a mean of %.10g or %s%s.",
                  end->missed == end->infeasible ? "is feasible with" : "was found with", end->missed,
                  lower ? "less" : "more",
                  end->missed == end->infeasible ? "" : ", but it is not proved that there is none");
    if (outcome->count < outcome->request.wanted)
        mx_append(text, " There are no more points, as the two staircases have met.");
}

char *mx_series_notes(const mx_study *study, const mx_series *outcome) {
    char *text = NULL;
    const char *scope = mx_series_best(outcome)->outside > 0 ? " where parameters exist" : "",
               *rules = study->rule_count > 0 ? " that the rules allow" : "";
    if (mx_series_is_front(outcome))
        mx_append(&text,
                  "Solvents without a value for %s take no part. The value of a blend is its mean by mass.\n"
                  "Each answer is the best blend%s whose value is at %s the limit.",
                  property_of(study, outcome)->name, rules,
                  outcome->request.kind == MX_SERIES_LOWER ? "most" : "least");
    else
        mx_append(
            &text,
            "Each answer is the best blend%s without the main solvent of any above it, or an equivalent.",
            rules);
    mx_append(&text, " No such blend beats its bound%s.", scope);
    if (!outcome->finished)
        mx_append(&text, "\nThe search stopped before it had every answer.");
    else if (mx_series_is_front(outcome))
        say_where_front_ends(&text, outcome);
    else
        say_why_shortlist_ends(&text, study, outcome);
    return text;
}

char *mx_series_progress(const mx_study *study, const mx_series *series) {
    char *text = NULL, *of_search = mx_search_progress(study, &series->current.answer);
    if (series->request.kind != MX_SERIES_SINGLE)
        mx_append(&text, "%d of %d answers found; ", series->count, series->request.wanted);
    if (mx_series_is_front(series) && series->stage != MX_STAGE_FIRST)
        mx_append(&text, "at the limit %.10g, ", series->current.limit);
    mx_append(&text, "%s", of_search);
    free(of_search);
    return text;
}

static const char *own_columns(const mx_series *outcome) {
    return mx_series_is_front(outcome) ? "limit,value" : "main_solvent";
}

static void add_own_cells(mx_table *table, const mx_study *study, const mx_series *outcome,
                          const mx_series_entry *entry) {
    int main = mx_series_main_solvent(study, &entry->answer.best);
    if (mx_series_is_front(outcome)) {
        mx_table_number(table, entry->limit);
        mx_table_number(table, mx_front_mean(outcome, study, &entry->answer.best));
    } else {
        mx_table_text(table, main < 0 ? NULL : study->solvents[main].compound.name);
    }
}

mx_table *mx_series_table(const mx_study *study, const mx_series *outcome) {
    mx_table *table =
        mx_table_create_formatted("rank,solvents,objective,bound,proved,%s", own_columns(outcome));
    for (int i = 0; i < count_answers(outcome); i++) {
        const mx_search_answer *answer = &outcome->entries[i].answer;
        const mx_record *best = &answer->best;
        mx_table_integer(table, (uint64_t)i + 1);
        mx_table_subset(table, study, best->solvents, best->size);
        mx_table_objective(table, MX_FORMAT_TABLE, study, best->objective);
        mx_table_objective(table, MX_FORMAT_TABLE, study, mx_proof_round_bound(study, answer->bound));
        mx_table_flag(table, answer->proved);
        add_own_cells(table, study, outcome, &outcome->entries[i]);
    }
    return table;
}

mx_table *mx_series_blends(const mx_study *study, const mx_series *outcome) {
    mx_table *table = mx_blends_table(study, MX_FORMAT_TABLE);
    for (int i = 0; i < count_answers(outcome); i++)
        mx_blends_add(table, MX_FORMAT_TABLE, study, NULL, (size_t)i + 1, &outcome->entries[i].answer.best);
    return table;
}

/* The fields of a single search, then the series' own. */
static mx_table *field_table(const mx_study *study, const mx_series *outcome, mx_output_format format) {
    mx_table *table = mx_table_create_formatted("%s,rank,%s%s,marks", mx_search_columns, own_columns(outcome),
                                                mx_fit_interval_columns(study, format));
    for (int i = 0; i < count_answers(outcome); i++) {
        mx_search_add_cells(table, study, &outcome->entries[i].answer);
        mx_table_integer(table, (uint64_t)i + 1);
        add_own_cells(table, study, outcome, &outcome->entries[i]);
        mx_fit_add_interval(table, format, study, &outcome->entries[i].answer.best);
        mx_table_value(table, mx_marks_cell(study, &outcome->entries[i].answer.best, format));
    }
    return table;
}

static void print_json(const mx_study *study, const mx_series *outcome) {
    json_t *document = mx_search_json(study, mx_series_best(outcome));
    json_t *answers = mx_table_into_json(field_table(study, outcome, MX_FORMAT_JSON));
    for (int i = 0; i < count_answers(outcome); i++) {
        json_t *whole = mx_search_json(study, &outcome->entries[i].answer);
        json_object_update_missing(json_array_get(answers, (size_t)i), whole);
        json_decref(whole);
    }
    json_object_set_new(document, "answers", answers);
    json_object_set_new(document, "answers_finished", json_boolean(outcome->finished));
    json_object_set_new(document, "answers_proved", json_boolean(outcome->proved));
    if (mx_series_is_front(outcome)) {
        json_object_set_new(document, "property", mx_json_text(property_of(study, outcome)->name));
        json_object_set_new(document, "unit", mx_json_text(property_of(study, outcome)->unit));
        json_object_set_new(document, "infeasible_limit", mx_json_number(outcome->end.infeasible));
    }
    mx_json_print(document, stdout);
}

static void print_prose(const mx_study *study, const mx_series *outcome) {
    mx_search_print(study, mx_series_best(outcome), MX_FORMAT_TABLE);
    if (count_answers(outcome) == 0)
        return;
    char *title = mx_series_title(study, outcome);
    putchar('\n');
    mx_print_line(stdout, "%s", title);
    free(title);
    mx_table_print_and_free(mx_series_table(study, outcome), MX_FORMAT_TABLE, stdout);
    mx_search_print_lines(mx_series_notes(study, outcome));
    mx_table_print_section("The answers' blends", mx_series_blends(study, outcome), stdout);
}

void mx_series_print(const mx_study *study, const mx_series *outcome, mx_output_format format) {
    if (outcome->request.kind == MX_SERIES_SINGLE)
        mx_search_print(study, mx_series_best(outcome), format);
    else if (format == MX_FORMAT_JSON)
        print_json(study, outcome);
    else if (format == MX_FORMAT_CSV)
        mx_table_print_and_free(field_table(study, outcome, format), format, stdout);
    else
        print_prose(study, outcome);
}
