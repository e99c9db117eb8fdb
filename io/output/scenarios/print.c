/* What `show` prints of a folder of scenarios. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/objective.h"
#include "io/input/study/variations.h"
#include "io/output/format/text.h"
#include "io/output/results/blends.h"
#include "io/output/results/marks.h"
#include "io/output/scenarios/scenarios.h"

enum { LISTED_RANKS = 12, LISTED_SOLVENTS = 20 };

/* Takes the text. */
static void add_text(mx_table *table, char *text) {
    mx_table_text(table, text && *text ? text : NULL);
    free(text);
}

/* Three, or as many as keep an exponent out of its percentage. */
static int regret_digits(double regret) {
    return regret < 9.995 ? 3 : (int)fmin(log10(100 * regret + 0.5) + 1, 9);
}

static char *describe_holding(const mx_scenarios *all, int number) {
    int others = 0, feasible = 0;
    double worst = 0;
    for (int i = 0; i < all->count; i++) {
        double held = all->items[number].held[i];
        others += i != number && all->items[i].overview.results;
        feasible += i != number && !isnan(held);
        worst = fmax(worst, mx_scenario_regret(&all->items[i], held));
    }
    if (feasible == 0)
        return others > 0 ? mx_format("infeasible or not allowed in every other") : NULL;
    char *text = mx_format("up to %.*g%% short", regret_digits(worst), 100 * worst);
    if (feasible < others)
        mx_append(&text, "; infeasible or not allowed in %d", others - feasible);
    return text;
}

static char *describe_state(const mx_scenario *scenario) {
    const mx_overview *overview = &scenario->overview;
    const mx_record *best = mx_scenario_best(scenario);
    bool proved = mx_scenario_is_proved(scenario);
    char *text = mx_format("%s", !overview->results           ? "not solved yet"
                                 : !overview->facts->complete ? "unfinished"
                                 : !best  ? proved ? "proved infeasible" : "no feasible blend was found"
                                 : proved ? "proved"
                                          : "");
    if (proved && overview->total.status_counts[MX_STATUS_MISSING_PARAMETERS] > 0)
        mx_append(&text, " where parameters exist");
    if (best)
        mx_marks_append(&text, overview->study, best, *text ? "; " : "", "");
    return text;
}

mx_table *mx_scenarios_winners(const mx_scenarios *all) {
    mx_table *table = mx_table_create("scenario,settings,solvents,objective,blend,same_blend_elsewhere,note");
    for (int i = 0; i < all->count; i++) {
        const mx_scenario *scenario = &all->items[i];
        const mx_record *best = mx_scenario_best(scenario);
        mx_table_integer(table, (uint64_t)i + 1);
        add_text(table, mx_settings_text(scenario->settings));
        if (best) {
            mx_table_subset(table, scenario->overview.study, best->solvents, best->size);
            mx_table_objective(table, MX_FORMAT_TABLE, scenario->overview.study, best->objective);
            mx_table_blend(table, best->blend, best->size);
            add_text(table, describe_holding(all, i));
        }
        for (int cell = 0; !best && cell < 4; cell++)
            mx_table_empty(table);
        add_text(table, describe_state(scenario));
    }
    return table;
}

/* A new array of the marks that a subset has in any scenario, by name or in words. */
static json_t *list_marks(const mx_scenarios *all, const mx_robust_subset *subset, bool in_words) {
    json_t *seen = json_object(), *marks = json_array(), *mark;
    for (int i = 0; i < all->count; i++) {
        const mx_study *study = all->items[i].overview.study;
        json_t *own = in_words ? mx_marks_badges(study, &subset->records[i])
                               : mx_marks_cell(study, &subset->records[i], MX_FORMAT_JSON);
        size_t k;
        json_array_foreach(own, k, mark) {
            if (!json_object_get(seen, json_string_value(mark)))
                json_array_append(marks, mark);
            json_object_set(seen, json_string_value(mark), mark);
        }
        json_decref(own);
    }
    json_decref(seen);
    return marks;
}

static void add_subset(mx_table *table, const mx_scenarios *all, size_t place) {
    const mx_record *record = all->robust[place].records;
    mx_table_integer(table, place + 1);
    mx_table_integer(table, (uint64_t)record->size);
    mx_table_subset(table, all->items[0].overview.study, record->solvents, record->size);
}

static char *describe_ranks(const mx_scenarios *all, const uint64_t *ranks) {
    char *text = NULL;
    uint64_t least = UINT64_MAX, most = 0;
    bool hidden = false;
    for (int i = 0; i < all->count; i++) {
        mx_append(&text, "%s%s", i ? " " : "", ranks[i] ? mx_text_count(ranks[i]).text : "?");
        least = ranks[i] && ranks[i] < least ? ranks[i] : least;
        most = ranks[i] > most ? ranks[i] : most;
        hidden |= !ranks[i];
    }
    if (all->count <= LISTED_RANKS)
        return text;
    free(text);
    return most ? mx_format("%s to %s", mx_text_count(least).text, hidden ? "?" : mx_text_count(most).text)
                : NULL;
}

mx_table *mx_scenarios_robust(const mx_scenarios *all) {
    mx_table *table = mx_table_create("rank,size,solvents,worst_regret,in_scenario,ranks,note");
    for (size_t i = 0; i < all->robust_count; i++) {
        const mx_robust_subset *subset = &all->robust[i];
        int worst = 0;
        while (worst + 1 < all->count &&
               mx_scenario_regret(&all->items[worst], subset->records[worst].objective) < subset->regret)
            worst++;
        add_subset(table, all, i);
        add_text(table, mx_format("%.*g%%", regret_digits(subset->regret), 100 * subset->regret));
        mx_table_value(table, subset->regret > 0 ? json_integer(worst + 1) : json_null());
        add_text(table, describe_ranks(all, subset->ranks));
        add_text(table, mx_json_join(list_marks(all, subset, true), "; "));
    }
    return table;
}

static bool may_be_short(const mx_scenarios *all) {
    return isfinite(all->sure_regret) &&
           (all->robust_count < all->top || all->robust[all->robust_count - 1].regret > all->sure_regret);
}

static bool is_marked(const mx_scenarios *all, size_t place) {
    json_t *marks = list_marks(all, &all->robust[place], false);
    bool marked = json_array_size(marks) > 0;
    json_decref(marks);
    return marked;
}

static void name_unmarked(const mx_scenarios *all, json_t *notes) {
    size_t place = 0;
    while (place < all->robust_count && is_marked(all, place))
        place++;
    if (place == 0)
        return;
    if (place == all->robust_count) {
        mx_sentences_format(notes, "Each of these has a mark in some scenario.");
        return;
    }
    const mx_record *record = all->robust[place].records;
    char *solvents = mx_subset_text(all->items[0].overview.study, record->solvents, record->size);
    mx_sentences_format(notes, "Least regret without a mark in any scenario: %s, %.3g%%.", solvents,
                        100 * all->robust[place].regret);
    free(solvents);
}

json_t *mx_scenarios_notes(const mx_scenarios *all) {
    json_t *notes = json_array();
    name_unmarked(all, notes);
    if (all->unfinished > 0)
        mx_sentences_format(notes,
                            "%d of the %d scenarios are unfinished, so no subset is ranked across them; "
                            "`mixenum run --resume` continues.",
                            all->unfinished, all->count);
    size_t partial = json_array_size(all->partial_solvents);
    if (partial > 0) {
        char *names = NULL;
        for (size_t i = 0; i < partial && i < LISTED_SOLVENTS; i++)
            mx_append(&names, "%s%s", i ? "; " : "",
                      json_string_value(json_array_get(all->partial_solvents, i)));
        if (partial > LISTED_SOLVENTS)
            mx_append(&names, " and %zu more", partial - LISTED_SOLVENTS);
        mx_sentences_format(
            notes,
            "These solvents are candidates in only some scenarios, and so in no subset that is "
            "ranked across them: %s.",
            names);
        free(names);
    }
    if (all->left_out > 0)
        mx_sentences_format(notes, "%s%s subset%s no optimum in some scenario, and %s left out.",
                            all->all_rows ? "" : "At least ", mx_text_count(all->left_out).text,
                            all->left_out == 1 ? " has" : "s have", all->left_out == 1 ? "is" : "are");
    bool hides_ranks = false;
    for (size_t k = 0; k < all->robust_count; k++)
        for (int i = 0; i < all->count; i++)
            hides_ranks |= all->robust[k].ranks[i] == 0;
    if (hides_ranks)
        mx_sentences_format(notes, "A rank is unknown where --keep dropped rows that may be better.");
    if (may_be_short(all))
        mx_sentences_format(
            notes,
            "The list may be short: a subset that --keep dropped in every scenario could have a "
            "worst regret of %.3g%% or more.",
            100 * all->sure_regret);
    if (all->distinct && all->unfinished == 0)
        mx_sentences_format(notes,
                            "A subset that is a smaller one with traces in every scenario is left out; "
                            "`mixenum show --all` ranks those too.");
    return notes;
}

static json_t *objective_json(const mx_scenario *scenario, double objective) {
    return mx_json_number(isnan(objective) ? NAN : mx_objective_state(scenario->overview.study, objective));
}

static json_t *rank_json(uint64_t rank) {
    return rank ? mx_json_count(rank) : json_null();
}

static json_t *scenario_json(const mx_scenarios *all, const mx_scenario *scenario) {
    const mx_overview *overview = &scenario->overview;
    json_t *held = json_array();
    for (int i = 0; i < all->count; i++)
        json_array_append_new(held, objective_json(&all->items[i], scenario->held[i]));
    json_t *best = mx_blends_json(overview->study, overview->proof, 1, mx_scenario_best(scenario));
    return json_pack("{sO so sb so sb so}", "settings", scenario->settings, "file",
                     mx_json_text(scenario->path), "complete", overview->results && overview->facts->complete,
                     "best", best, "proved", mx_scenario_is_proved(scenario), "held", held);
}

static void print_json(const mx_scenarios *all) {
    json_t *scenarios = json_array();
    bool proved = true;
    for (int i = 0; i < all->count; i++) {
        json_array_append_new(scenarios, scenario_json(all, &all->items[i]));
        proved &= mx_scenario_is_proved(&all->items[i]);
    }
    mx_table *table = mx_table_create("rank,size,solvents,regret,objectives,ranks,blends,marks");
    for (size_t k = 0; k < all->robust_count; k++) {
        const mx_robust_subset *subset = &all->robust[k];
        json_t *objectives = json_array(), *ranks = json_array(), *blends = json_array();
        for (int i = 0; i < all->count; i++) {
            json_array_append_new(objectives, objective_json(&all->items[i], subset->records[i].objective));
            json_array_append_new(ranks, rank_json(subset->ranks[i]));
            json_array_append_new(blends, mx_json_numbers(subset->blends[i], subset->records[i].size));
        }
        add_subset(table, all, k);
        mx_table_number(table, subset->regret);
        mx_table_value(table, objectives);
        mx_table_value(table, ranks);
        mx_table_value(table, blends);
        mx_table_value(table, list_marks(all, subset, false));
    }
    mx_json_print(json_pack("{sb sb so so so sb sO so}", "complete", all->unfinished == 0, "proved", proved,
                            "scenarios", scenarios, "robust", mx_table_into_json(table), "left_out",
                            mx_json_count(all->left_out), "may_be_short", may_be_short(all),
                            "partial_solvents", all->partial_solvents, "notes", mx_scenarios_notes(all)),
                  stdout);
}

static void print_csv(const mx_scenarios *all) {
    char *columns = mx_format("rank,size,solvents,regret");
    for (int i = 1; i <= all->count; i++)
        mx_append(&columns, ",objective_%d,rank_%d", i, i);
    mx_append(&columns, ",marks");
    mx_table *table = mx_table_create(columns);
    for (size_t k = 0; k < all->robust_count; k++) {
        const mx_robust_subset *subset = &all->robust[k];
        add_subset(table, all, k);
        mx_table_number(table, subset->regret);
        for (int i = 0; i < all->count; i++) {
            mx_table_value(table, objective_json(&all->items[i], subset->records[i].objective));
            mx_table_value(table, rank_json(subset->ranks[i]));
        }
        add_text(table, mx_json_join(list_marks(all, subset, false), " "));
    }
    mx_table_print_and_free(table, MX_FORMAT_CSV, stdout);
    mx_print_sentences(stderr, "", mx_scenarios_notes(all));
    free(columns);
}

/* Takes the table. */
static void print_table(const char *heading, mx_table *table) {
    if (mx_table_row_count(table) > 0) {
        puts(heading);
        mx_table_print(table, MX_FORMAT_TABLE, stdout);
        putchar('\n');
    }
    mx_table_free(table);
}

void mx_scenarios_print(const mx_scenarios *all, mx_output_format format) {
    if (format != MX_FORMAT_TABLE) {
        (format == MX_FORMAT_JSON ? print_json : print_csv)(all);
        return;
    }
    print_table("The best blend of each scenario", mx_scenarios_winners(all));
    print_table(
        "The subsets that are good in all. Regret is the shortfall from a scenario's best, at the subset's "
        "own best blend there.",
        mx_scenarios_robust(all));
    mx_print_sentences(stdout, "", mx_scenarios_notes(all));
}
