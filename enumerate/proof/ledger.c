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
    mx_ledger ledger = {.study = study, .gap = gap};
    mx_census census = mx_census_take(study);
    for (int size = study->min_size; size <= study->max_size; size++) {
        mx_ledger_size *state = &ledger.sizes[size];
        state->best.size = size;
        mx_record_reset(&state->best, MX_STATUS_INFEASIBLE);
        if (census.exact && census.missing[size] + census.excluded[size] == census.subsets[size]) {
            state->outside = census.missing[size];
            continue;
        }
        state->unvisited_outside = census.exact ? census.missing[size] : missing[size];
        state->unvisited_excluded = census.excluded_is_exact ? census.excluded[size] : 0;
        mx_ranges_add(&state->unvisited, 0, census.subsets[size]);
    }
    mx_census_free(&census);
    return ledger;
}

void mx_ledger_free(mx_ledger *ledger) {
    for (int size = 0; size <= MX_MAX_SIZE; size++) {
        mx_ranges_free(&ledger->sizes[size].unvisited);
        mx_bytes_free(&ledger->sizes[size].open);
        mx_bytes_free(&ledger->sizes[size].retried);
    }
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

static bool is_worth_retrying(const mx_study *study, const mx_ledger_size *state,
                              const mx_open_subset *subset) {
    return !subset->stuck || mx_study_prefers(study, state->best.objective, subset->best_at_time);
}

bool mx_ledger_has_work(const mx_ledger *ledger, int size) {
    const mx_ledger_size *state = &ledger->sizes[size];
    bool any = state->unvisited.count > 0;
    for (size_t i = 0; i < count_in(&state->open) && !any; i++)
        any = is_worth_retrying(ledger->study, state, &subsets_in(&state->open)[i]);
    return any;
}

mx_ranges mx_ledger_begin_pass(mx_ledger *ledger, int size) {
    mx_ledger_size *state = &ledger->sizes[size];
    mx_ranges todo = state->unvisited;
    state->unvisited = (mx_ranges){0};
    mx_open_subset *open = subsets_in(&state->open);
    size_t kept = 0;
    for (size_t i = 0; i < count_in(&state->open); i++) {
        if (!is_worth_retrying(ledger->study, state, &open[i])) {
            open[kept++] = open[i];
            continue;
        }
        mx_bytes_append(&state->retried, &open[i], sizeof open[i]);
        mx_ranges_add(&todo, open[i].index, open[i].index + 1);
    }
    state->open.size = kept * sizeof *open;
    return todo;
}

static int by_index(const void *a, const void *b) {
    uint64_t first = ((const mx_open_subset *)a)->index, second = ((const mx_open_subset *)b)->index;
    return (first > second) - (first < second);
}

void mx_ledger_report_open(mx_ledger *ledger, int size, mx_open_subset subset) {
    mx_ledger_size *state = &ledger->sizes[size];
    size_t count = count_in(&state->retried);
    const mx_open_subset *before =
        count > 0 ? bsearch(&subset, state->retried.data, count, sizeof subset, by_index) : NULL;
    double known =
        before ? before->bound : ledger->study->problem->prover->trivial_bound(ledger->study, size);
    if (isnan(subset.bound) || mx_study_prefers(ledger->study, subset.bound, known))
        subset.bound = known;
    mx_bytes_append(&state->open, &subset, sizeof subset);
}

void mx_ledger_report_outside(mx_ledger *ledger, int size, uint64_t count) {
    mx_ledger_size *state = &ledger->sizes[size];
    state->outside += count;
    state->unvisited_outside -= count < state->unvisited_outside ? count : state->unvisited_outside;
}

void mx_ledger_report_excluded(mx_ledger *ledger, int size, uint64_t count) {
    uint64_t *left = &ledger->sizes[size].unvisited_excluded;
    *left -= count < *left ? count : *left;
}

/* A better point elsewhere closes the subsets whose bounds it has passed. One that is stuck at the target
 * stays. */
static void drop_overtaken(const mx_ledger *ledger, mx_ledger_size *state) {
    double target = mx_proof_target(ledger->study, state->best.objective, ledger->gap);
    mx_open_subset *open = subsets_in(&state->open);
    size_t kept = 0;
    for (size_t i = 0; i < count_in(&state->open); i++)
        if (!mx_study_prefers(ledger->study, target, open[i].bound))
            open[kept++] = open[i];
    state->open.size = kept * sizeof *open;
    if (kept > 0)
        qsort(open, kept, sizeof *open, by_index);
}

void mx_ledger_end_pass(mx_ledger *ledger, int size, mx_ranges undone) {
    mx_ledger_size *state = &ledger->sizes[size];
    const mx_open_subset *retried = subsets_in(&state->retried);
    for (size_t i = 0; i < count_in(&state->retried); i++) {
        size_t place = mx_ranges_search(&undone, retried[i].index);
        if (place < undone.count && undone.items[place].begin <= retried[i].index)
            mx_bytes_append(&state->open, &retried[i], sizeof retried[i]);
    }
    if (state->retried.size > 0)
        mx_ranges_free(&undone);
    state->unvisited = undone;
    state->retried.size = 0;
    drop_overtaken(ledger, state);
}

static mx_size_proof size_proof(const mx_ledger *ledger, int size) {
    const mx_study *study = ledger->study;
    const mx_ledger_size *state = &ledger->sizes[size];
    double objective = state->best.objective;
    /* Only a visit closes a size, whatever was counted beforehand. */
    uint64_t unvisited = mx_ranges_total(&state->unvisited), outside = state->unvisited_outside;
    if (unvisited > 0)
        unvisited -= state->unvisited_excluded < unvisited ? state->unvisited_excluded : unvisited - 1;
    if (outside >= unvisited)
        outside = unvisited - (unvisited > 0);
    mx_size_proof proof = {.objective = objective,
                           .bound = isnan(objective) ? NAN : mx_proof_target(study, objective, ledger->gap),
                           .open_subsets = unvisited - outside + count_in(&state->open),
                           .outside = state->outside + outside};
    proof.proved = proof.open_subsets == 0;
    double trivial = study->problem->prover->trivial_bound(study, size);
    if (state->unvisited.count > 0 && mx_study_prefers(study, trivial, proof.bound))
        proof.bound = trivial;
    for (size_t i = 0; i < count_in(&state->open); i++)
        if (mx_study_prefers(study, subsets_in(&state->open)[i].bound, proof.bound))
            proof.bound = subsets_in(&state->open)[i].bound;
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
                list[count++] = (mx_open_subset){.index = i, .bound = trivial};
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
    const mx_ledger_size *state = &ledger->sizes[size];
    size_t count =
        state->unvisited.count > 0 ? list_unvisited(ledger->study, size, &state->unvisited, limit, list) : 0;
    if (count == limit)
        return count;
    mx_best best = mx_best_create(ledger->study, limit - count);
    for (size_t i = 0; i < count_in(&state->open); i++)
        mx_best_offer(&best, subsets_in(&state->open)[i].bound, i);
    mx_ranked *ranked = mx_best_sorted(&best);
    for (size_t i = 0; i < best.count; i++)
        list[count++] = subsets_in(&state->open)[ranked[i].index];
    free(ranked);
    mx_best_free(&best);
    return count;
}
