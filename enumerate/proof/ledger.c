#include "enumerate/proof/ledger.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "core/rules.h"
#include "enumerate/ranking/best.h"
#include "enumerate/subsets/census.h"
#include "enumerate/subsets/subset.h"
#include "nlp/bounds/verifier.h"

enum { MOST_SKIPPED = 1 << 18 }; /* outside or excluded subsets that a listing of open ones walks past */

static mx_open_subset *subsets_in(const mx_bytes *list) {
    return (mx_open_subset *)list->data;
}

static size_t count_in(const mx_bytes *list) {
    return list->size / sizeof(mx_open_subset);
}

mx_ledger mx_ledger_create(const mx_study *study, double gap, const uint64_t *missing) {
    mx_ledger ledger = {.study = study, .gap = gap, .pool = mx_pool_create(study)};
    mx_census census = mx_census_take(study);
    for (int size = study->min_size; size <= study->max_size; size++) {
        mx_ledger_size *state = &ledger.sizes[size];
        state->best.size = size;
        mx_record_reset(&state->best, MX_STATUS_INFEASIBLE);
        if (census.exact && census.missing[size] + census.excluded[size] == census.subsets[size]) {
            state->outside = census.missing[size];
            mx_ranges_add(&state->visited, 0, census.subsets[size]);
            continue;
        }
        state->unvisited_outside = census.exact ? census.missing[size] : missing[size];
        state->unvisited_excluded = census.excluded_is_exact ? census.excluded[size] : 0;
    }
    mx_census_free(&census);
    return ledger;
}

void mx_ledger_free(mx_ledger *ledger) {
    for (int size = 0; size <= MX_MAX_SIZE; size++) {
        mx_ranges_free(&ledger->sizes[size].visited);
        mx_bytes_free(&ledger->sizes[size].stuck);
    }
    mx_pool_free(ledger->pool);
    mx_bytes_free(&ledger->rows);
}

void mx_ledger_add_row(mx_ledger *ledger, const mx_record *row) {
    mx_ledger_size *state = &ledger->sizes[row->size];
    mx_bytes_append(&ledger->rows, row, sizeof *row);
    if (mx_study_prefers(ledger->study, row->objective, state->best.objective)) {
        state->best = *row;
        state->improved = true;
    }
}

mx_ranges mx_ledger_unvisited(const mx_ledger *ledger, int size) {
    return mx_ranges_complement(&ledger->sizes[size].visited, mx_subset_count(ledger->study, size));
}

static uint64_t count_unvisited(const mx_ledger *ledger, int size) {
    return mx_subset_count(ledger->study, size) - mx_ranges_total(&ledger->sizes[size].visited);
}

/* A better point elsewhere closes the subsets whose bounds it has passed. One that is stuck at the target
 * stays. */
static bool is_overtaken(const mx_ledger *ledger, const mx_open_subset *subset) {
    double best = ledger->sizes[subset->size].best.objective;
    return mx_study_prefers(ledger->study, mx_proof_target(ledger->study, best, ledger->gap), subset->bound);
}

/* Only when all else of the size is done, and its best point is as good as it gets. */
static void retry_stuck(mx_ledger *ledger, int size) {
    mx_ledger_size *state = &ledger->sizes[size];
    if (state->stuck.size == 0 || mx_pool_count(ledger->pool, size) > 0 || count_unvisited(ledger, size) > 0)
        return;
    mx_open_subset *stuck = subsets_in(&state->stuck);
    size_t kept = 0;
    for (size_t i = 0; i < count_in(&state->stuck); i++) {
        if (is_overtaken(ledger, &stuck[i]))
            continue;
        if (mx_study_prefers(ledger->study, state->best.objective, stuck[i].best_at_time))
            mx_pool_add(ledger->pool, stuck[i]);
        else
            stuck[kept++] = stuck[i];
    }
    state->stuck.size = kept * sizeof *stuck;
}

void mx_ledger_report_open(mx_ledger *ledger, mx_open_subset subset) {
    double trivial = ledger->study->problem->prover->trivial_bound(ledger->study, subset.size);
    if (isnan(subset.bound) || mx_study_prefers(ledger->study, subset.bound, trivial))
        subset.bound = trivial;
    if (subset.stuck)
        mx_bytes_append(&ledger->sizes[subset.size].stuck, &subset, sizeof subset);
    else
        mx_pool_add(ledger->pool, subset);
}

static void count_down(uint64_t *left, uint64_t count) {
    *left -= count < *left ? count : *left;
}

void mx_ledger_report_visit(mx_ledger *ledger, const mx_visit *visit) {
    mx_ledger_size *state = &ledger->sizes[visit->size];
    ledger->boxes += visit->boxes;
    state->outside += visit->outside;
    count_down(&state->unvisited_outside, visit->outside);
    count_down(&state->unvisited_excluded, visit->excluded);
    mx_ranges_add(&state->visited, visit->range.begin, visit->range.end);
    retry_stuck(ledger, visit->size);
}

void mx_ledger_report_slice(mx_ledger *ledger, const mx_slice_report *report, size_t report_bytes) {
    mx_open_subset stuck;
    ledger->boxes += report->boxes;
    if (mx_pool_collect(ledger->pool, report, report_bytes, &stuck))
        mx_ledger_report_open(ledger, stuck);
    retry_stuck(ledger, report->size);
}

static int by_index(const void *a, const void *b) {
    uint64_t first = ((const mx_open_subset *)a)->index, second = ((const mx_open_subset *)b)->index;
    return (first > second) - (first < second);
}

/* A new list of those that have been visited, by ascending index. */
static mx_bytes open_subsets(const mx_ledger *ledger, int size) {
    mx_bytes list = {0};
    mx_bytes_append(&list, ledger->sizes[size].stuck.data, ledger->sizes[size].stuck.size);
    if (mx_pool_count(ledger->pool, size) > 0)
        mx_pool_list(ledger->pool, &list);
    mx_open_subset *open = subsets_in(&list);
    size_t kept = 0;
    for (size_t i = 0; i < count_in(&list); i++)
        if (open[i].size == size && !is_overtaken(ledger, &open[i]))
            open[kept++] = open[i];
    list.size = kept * sizeof *open;
    if (kept > 0)
        qsort(open, kept, sizeof *open, by_index);
    return list;
}

static mx_size_proof size_proof(const mx_ledger *ledger, int size) {
    const mx_study *study = ledger->study;
    const mx_ledger_size *state = &ledger->sizes[size];
    double objective = state->best.objective;
    /* Only a visit closes a size, whatever was counted beforehand. */
    uint64_t unvisited = count_unvisited(ledger, size), outside = state->unvisited_outside;
    if (unvisited > 0)
        unvisited -= state->unvisited_excluded < unvisited ? state->unvisited_excluded : unvisited - 1;
    if (outside >= unvisited)
        outside = unvisited - (unvisited > 0);
    mx_bytes open = open_subsets(ledger, size);
    mx_size_proof proof = {.objective = objective,
                           .bound = isnan(objective) ? NAN : mx_proof_target(study, objective, ledger->gap),
                           .open_subsets = unvisited - outside + count_in(&open),
                           .outside = state->outside + outside};
    proof.proved = proof.open_subsets == 0;
    double trivial = study->problem->prover->trivial_bound(study, size);
    if (unvisited > 0 && mx_study_prefers(study, trivial, proof.bound))
        proof.bound = trivial;
    for (size_t i = 0; i < count_in(&open); i++)
        if (mx_study_prefers(study, subsets_in(&open)[i].bound, proof.bound))
            proof.bound = subsets_in(&open)[i].bound;
    mx_bytes_free(&open);
    return proof;
}

static void conclude(const mx_study *study, mx_proof *proof) {
    proof->proved = true;
    for (int size = study->min_size; size <= study->max_size; size++)
        proof->proved &= proof->sizes[size].open_subsets == 0;
    mx_ledger_void_unexamined(study, proof);
}

mx_proof mx_ledger_proof(const mx_ledger *ledger) {
    const mx_study *study = ledger->study;
    mx_proof proof = {.attempted = true, .gap = ledger->gap};
    for (int size = study->min_size; size <= study->max_size; size++)
        proof.sizes[size] = size_proof(ledger, size);
    conclude(study, &proof);
    return proof;
}

void mx_ledger_void_unexamined(const mx_study *study, mx_proof *proof) {
    bool any = false;
    mx_census census = {0};
    mx_census_count_excluded(study, &census);
    for (int size = study->min_size; size <= study->max_size; size++) {
        mx_size_proof *part = &proof->sizes[size];
        part->excluded = census.excluded_is_exact ? census.excluded[size] : 0;
        bool examined = part->outside + part->excluded < mx_subset_count(study, size);
        part->proved &= examined || part->outside == 0;
        any |= examined;
    }
    proof->proved &= any;
}

static bool have_one_incumbent(const mx_study *study, const mx_size_proof *a, const mx_size_proof *b) {
    return !mx_study_prefers(study, a->objective, b->objective) &&
           !mx_study_prefers(study, b->objective, a->objective);
}

bool mx_ledger_merge_proofs(const mx_study *study, const mx_proof *earlier, mx_proof *proof) {
    if (!earlier->attempted)
        return true;
    bool same_points = true;
    int gained = 0; /* sizes proved */
    for (int size = study->min_size; size <= study->max_size; size++) {
        const mx_size_proof *old = &earlier->sizes[size];
        mx_size_proof *part = &proof->sizes[size];
        gained += part->proved - old->proved;
        if (!have_one_incumbent(study, old, part))
            same_points = false;
        else if (old->proved && earlier->gap <= proof->gap)
            *part = *old;
        else if (!isnan(old->bound) && mx_study_prefers(study, part->bound, old->bound))
            part->bound = old->bound;
    }
    conclude(study, proof);
    bool tighter = earlier->proved && earlier->gap < proof->gap;
    bool further = gained < 0 && (earlier->proved || earlier->gap > proof->gap);
    return !same_points || !(tighter || further);
}

static size_t list_unvisited(const mx_study *study, int size, const mx_ranges *unvisited, size_t limit,
                             mx_open_subset *list) {
    double trivial = study->problem->prover->trivial_bound(study, size);
    mx_enclosure_table *table = mx_enclosure_table_create(study);
    mx_enclosure *mixture = mx_allocate(1, sizeof *mixture);
    size_t count = 0, skipped = 0;
    for (const mx_range *range = unvisited->items; range < unvisited->items + unvisited->count; range++) {
        int solvents[MX_MAX_SIZE];
        mx_subset_unrank(study, size, range->begin, solvents);
        for (uint64_t i = range->begin; i < range->end && count < limit && skipped < MOST_SKIPPED; i++) {
            if (mx_rules_allow(study, size, solvents) &&
                mx_enclosure_load(mixture, table, true, size, solvents))
                list[count++] = (mx_open_subset){i, size, .bound = trivial};
            else
                skipped++;
            mx_subset_next(study, size, solvents);
        }
    }
    free(mixture);
    mx_enclosure_table_free(table);
    return count;
}

size_t mx_ledger_list_open(const mx_ledger *ledger, int size, size_t limit, mx_open_subset *list) {
    mx_ranges unvisited = mx_ledger_unvisited(ledger, size);
    size_t count = unvisited.count > 0 ? list_unvisited(ledger->study, size, &unvisited, limit, list) : 0;
    mx_ranges_free(&unvisited);
    if (count == limit)
        return count;
    mx_bytes open = open_subsets(ledger, size);
    mx_best best = mx_best_create(ledger->study, limit - count);
    for (size_t i = 0; i < count_in(&open); i++)
        mx_best_offer(&best, subsets_in(&open)[i].bound, i);
    mx_ranked *ranked = mx_best_sorted(&best);
    for (size_t i = 0; i < best.count; i++)
        list[count++] = subsets_in(&open)[ranked[i].index];
    free(ranked);
    mx_best_free(&best);
    mx_bytes_free(&open);
    return count;
}
