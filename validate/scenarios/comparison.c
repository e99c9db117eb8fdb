#include "validate/scenarios/comparison.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/ranking/best.h"
#include "enumerate/subsets/subset.h"
#include "validate/scenarios/rows.h"

/* A subset's key is its size, then its index in the first scenario, so ties go to the smaller. */
enum { INDEX_BITS = 61 };
static const double RANK_TIE = 1e-9; /* relative, as in a verdict */

typedef struct {
    mx_scenarios *all;
    mx_scenario_rows *rows;
    mx_code code;
    mx_error *error;
    mx_best least_regret;
    mx_ranges seen;       /* keys, where each scenario has only some rows to propose */
    int proposer;         /* the scenario */
    mx_record proposed;   /* its subset */
    mx_record *elsewhere; /* the same in each scenario */
} comparison;

static void hold_winners(comparison *self) {
    int count = self->all->count;
    for (int i = 0; i < count; i++) {
        const mx_record *best = mx_scenario_best(&self->all->items[i]);
        double *held = self->all->items[i].held = mx_allocate((size_t)count, sizeof *held);
        for (int k = 0; k < count; k++) {
            mx_record there = {0};
            mx_violation violation;
            held[k] = best && k == i ? best->objective : NAN;
            if (!best || k == i || !mx_scenario_rows_translate(&self->rows[i], best, &self->rows[k], &there))
                continue;
            const mx_record wanted = there;
            mx_solver_evaluate(mx_scenario_rows_solver(&self->rows[k]), wanted.blend, &there, &violation);
            held[k] = there.status == MX_STATUS_OPTIMAL ? there.objective : NAN;
        }
    }
}

static bool translate_everywhere(comparison *self, int from, const mx_record *subset, mx_record *records) {
    for (int i = 0; i < self->all->count; i++)
        if (!mx_scenario_rows_translate(&self->rows[from], subset, &self->rows[i], &records[i]))
            return false;
    return true;
}

/* The records need only their objectives. */
static bool is_distinct_somewhere(comparison *self) {
    for (int i = 0; i < self->all->count; i++) {
        double best_smaller;

        if (mx_distinct_test_row(self->rows[i].distinct, &self->elsewhere[i], MX_DEFAULT_MIN_GAIN,
                                 &best_smaller))
            return true;
    }
    return false;
}

static bool is_new(comparison *self, uint64_t key) {
    size_t place = mx_ranges_search(&self->seen, key);
    if (place < self->seen.count && self->seen.items[place].begin <= key)
        return false;
    mx_ranges_add(&self->seen, key, key + 1);
    return true;
}

static void propose(void *context, const mx_score *score) {
    comparison *self = context;
    mx_scenarios *all = self->all;
    mx_record *subset = &self->proposed;
    const mx_study *study = self->rows[self->proposer].study;
    if (score->index > 0 && score->index == subset->index + 1)
        mx_subset_next(study, subset->size, subset->solvents);
    else
        mx_subset_unrank(study, subset->size, score->index, subset->solvents);
    subset->index = score->index;
    if (self->code != MX_OK || !translate_everywhere(self, self->proposer, subset, self->elsewhere))
        return;
    uint64_t key = (uint64_t)(subset->size - 1) << INDEX_BITS | self->elsewhere[0].index;
    if (!all->all_rows && !is_new(self, key))
        return;
    double regret = 0, cutoff = mx_best_cutoff(&self->least_regret);
    /* Where rows must be solved again, a subset is given up as soon as it has lost. */
    for (int i = 0; i < all->count && (all->all_rows || !(regret > cutoff)); i++) {
        double objective = mx_scenario_rows_objective(&self->rows[i], &self->elsewhere[i]);
        self->elsewhere[i].objective = objective;
        all->left_out += isnan(objective) != 0;
        if (isnan(objective))
            return;
        regret = fmax(regret, mx_scenario_regret(&all->items[i], objective));
    }
    if (!(regret > cutoff) && (!all->distinct || is_distinct_somewhere(self)))
        mx_best_offer(&self->least_regret, regret, key);
}

static void scan(comparison *self, int scenario, int size, void (*visit)(void *, const mx_score *),
                 void *context) {
    mx_code code = mx_results_scan(self->rows[scenario].results, size, visit, context, self->error);
    self->code = code == MX_OK ? self->code : code;
}

static void offer_score(void *best, const mx_score *score) {
    mx_best_offer(best, score->objective, score->index);
}

/* What no row that --keep dropped can beat; NaN if it dropped no optimal one. */
static double best_dropped(comparison *self, int scenario, int size) {
    const mx_scenario_rows *rows = &self->rows[scenario];
    uint64_t sure = mx_results_sure_rows(rows->results, size);
    if (sure == UINT64_MAX)
        return NAN;
    mx_best best = mx_best_create(rows->study, sure);
    scan(self, scenario, size, offer_score, &best);
    double objective = best.count > 0 ? best.entries[0].objective : best.sense * INFINITY;
    mx_best_free(&best);
    return objective;
}

static double regret_of_dropped(const mx_scenario *scenario, double objective) {
    return isnan(objective) ? INFINITY : mx_scenario_regret(scenario, objective);
}

/* A subset that no scenario proposes is below the kept rows of each. If it is distinct in one, it is also
 * below the distinct rows that this one kept. */
static void propose_size(comparison *self, int size) {
    mx_scenarios *all = self->all;
    double below_kept = 0, below_distinct = INFINITY;
    for (self->proposer = 0; self->proposer < (all->all_rows ? 1 : all->count); self->proposer++) {
        const mx_scenario *scenario = &all->items[self->proposer];
        self->proposed = (mx_record){.size = size, .index = UINT64_MAX};
        scan(self, self->proposer, size, propose, self);
        below_kept = fmax(below_kept, regret_of_dropped(scenario, best_dropped(self, self->proposer, size)));
        mx_row_lists lists;
        bool sound = mx_results_shortlist(scenario->overview.results, &lists) == MX_SHORTLIST_SOUND;
        const mx_row_list *list = &lists.sizes[size];
        for (size_t i = 0; i < list->count && !all->all_rows; i++)
            propose(self, mx_row_list_at(list, i));
        if (!all->distinct || !sound || (list->dropped && list->count == 0))
            below_distinct = 0;
        else if (list->dropped)
            below_distinct =
                fmin(below_distinct,
                     mx_scenario_regret(scenario, mx_row_list_at(list, list->count - 1)->objective));
        mx_row_lists_free(&lists);
    }
    all->sure_regret = fmin(all->sure_regret, fmax(below_kept, below_distinct));
}

static mx_robust_subset describe(comparison *self, mx_ranked entry) {
    size_t count = (size_t)self->all->count;
    mx_robust_subset robust = {entry.objective, mx_allocate(count, sizeof(mx_record)),
                               mx_allocate(count, sizeof(uint64_t)),
                               mx_allocate(count, sizeof *robust.blends)};
    mx_record subset = {.size = (int)(entry.index >> INDEX_BITS) + 1};
    mx_subset_unrank(self->rows[0].study, subset.size, entry.index & ((UINT64_C(1) << INDEX_BITS) - 1),
                     subset.solvents);
    translate_everywhere(self, 0, &subset, robust.records);
    for (size_t i = 0; i < count; i++) {
        mx_scenario_rows_read(&self->rows[i], &robust.records[i]);
        mx_scenario_rows_translate(&self->rows[i], &robust.records[i], &self->rows[0], &subset);
        memcpy(robust.blends[i], subset.blend, sizeof subset.blend);
    }
    return robust;
}

/* The listed subsets' objectives in one scenario, best first, and how many rows first beat each. */
typedef struct {
    const mx_study *study;
    const mx_ranked *sorted;
    size_t count;
    uint64_t *ahead;
} rank_tally;

static void count_ahead(void *context, const mx_score *score) {
    const rank_tally *tally = context;
    size_t low = 0, high = tally->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (mx_study_beats(tally->study, score->objective, tally->sorted[middle].objective, RANK_TIE))
            high = middle;
        else
            low = middle + 1;
    }
    tally->ahead[low]++;
}

static void rank_within(comparison *self, int scenario) {
    const mx_scenarios *all = self->all;
    const mx_study *study = self->rows[scenario].study;
    mx_best listed = mx_best_create(study, all->robust_count);
    for (size_t k = 0; k < all->robust_count; k++)
        mx_best_offer(&listed, all->robust[k].records[scenario].objective, k);
    mx_ranked *sorted = mx_best_sorted(&listed);
    rank_tally tally = {study, sorted, listed.count, mx_allocate(listed.count + 1, sizeof(uint64_t))};
    double dropped = NAN;
    for (int size = study->min_size; size <= study->max_size; size++) {
        scan(self, scenario, size, count_ahead, &tally);
        double objective = best_dropped(self, scenario, size);
        dropped = mx_study_prefers(study, objective, dropped) ? objective : dropped;
    }
    for (size_t k = 0, rank = 1;
         k < listed.count && !mx_study_beats(study, dropped, sorted[k].objective, RANK_TIE); k++)
        all->robust[sorted[k].index].ranks[scenario] = rank += tally.ahead[k];
    free(tally.ahead);
    free(sorted);
    mx_best_free(&listed);
}

static void find_robust(comparison *self) {
    mx_scenarios *all = self->all;
    int least = 1, most = MX_MAX_SIZE;
    all->all_rows = true;
    for (const mx_scenario_rows *rows = self->rows; rows < self->rows + all->count; rows++) {
        least = rows->study->min_size > least ? rows->study->min_size : least;
        most = rows->study->max_size < most ? rows->study->max_size : most;
        for (int size = rows->study->min_size; size <= rows->study->max_size; size++)
            all->all_rows &= mx_results_row_count(rows->results, size) == mx_subset_count(rows->study, size);
    }
    for (int size = least; size <= most; size++)
        propose_size(self, size);
    mx_ranked *sorted = mx_best_sorted(&self->least_regret);
    all->robust = mx_allocate(self->least_regret.count, sizeof *all->robust);
    for (; all->robust_count < self->least_regret.count; all->robust_count++)
        all->robust[all->robust_count] = describe(self, sorted[all->robust_count]);
    for (int i = 0; i < all->count && all->robust_count > 0; i++)
        rank_within(self, i);
    free(sorted);
}

mx_code mx_scenarios_compare(mx_scenarios *scenarios, size_t top, bool distinct, mx_error *error) {
    comparison self = {.all = scenarios,
                       .error = error,
                       .least_regret = {.sense = -1, .limit = top},
                       .elsewhere = mx_allocate((size_t)scenarios->count, sizeof(mx_record))};
    self.rows = mx_scenario_rows_create(scenarios, &self.code, error);
    scenarios->top = top;
    scenarios->distinct = distinct;
    hold_winners(&self);
    if (scenarios->unfinished == 0)
        find_robust(&self);
    mx_scenario_rows_free(self.rows, scenarios->count);
    mx_best_free(&self.least_regret);
    mx_ranges_free(&self.seen);
    free(self.elsewhere);
    return self.code;
}
