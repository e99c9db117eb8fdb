#include "enumerate/ledger.h"

#include <stdlib.h>

#include "enumerate/best.h"
#include "enumerate/subset.h"
#include "nlp/bounds/verifier.h"

static mx_open_subset *subsets_in(const mx_bytes *list) {
    return (mx_open_subset *)list->data;
}

static size_t count_in(const mx_bytes *list) {
    return list->size / sizeof(mx_open_subset);
}

mx_ledger mx_ledger_create(const mx_study *study, double gap) {
    mx_ledger ledger = {.study = study, .gap = gap};
    for (int size = study->min_size; size <= study->max_size; size++) {
        ledger.sizes[size].best.size = size;
        mx_record_reset(&ledger.sizes[size].best, MX_STATUS_INFEASIBLE);
        mx_ranges_add(&ledger.sizes[size].unvisited, 0, mx_subset_count(study, size));
    }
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

bool mx_ledger_begin_pass(mx_ledger *ledger, mx_ranges *todo) {
    bool any = false;
    for (int size = 0; size <= MX_MAX_SIZE; size++) {
        mx_ledger_size *state = &ledger->sizes[size];
        todo[size] = state->unvisited;
        state->unvisited = (mx_ranges){0};
        mx_open_subset *open = subsets_in(&state->open);
        size_t kept = 0;
        for (size_t i = 0; i < count_in(&state->open); i++) {
            if (open[i].stuck &&
                !mx_study_prefers(ledger->study, state->best.objective, open[i].best_at_time)) {
                open[kept++] = open[i];
                continue;
            }
            mx_bytes_append(&state->retried, &open[i], sizeof open[i]);
            mx_ranges_add(&todo[size], open[i].index, open[i].index + 1);
        }
        state->open.size = kept * sizeof *open;
        any |= todo[size].count > 0;
    }
    return any;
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

/* A better point elsewhere closes the subsets whose bounds it has caught up with. */
static void drop_overtaken(const mx_ledger *ledger, mx_ledger_size *state) {
    double target = mx_proof_target(ledger->study, state->best.objective, ledger->gap);
    mx_open_subset *open = subsets_in(&state->open);
    size_t kept = 0;
    for (size_t i = 0; i < count_in(&state->open); i++)
        if (mx_study_prefers(ledger->study, open[i].bound, target))
            open[kept++] = open[i];
    state->open.size = kept * sizeof *open;
    if (kept > 0)
        qsort(open, kept, sizeof *open, by_index);
}

void mx_ledger_end_pass(mx_ledger *ledger, mx_ranges *undone) {
    for (int size = 0; size <= MX_MAX_SIZE; size++) {
        mx_ledger_size *state = &ledger->sizes[size];
        const mx_open_subset *retried = subsets_in(&state->retried);
        for (size_t i = 0; i < count_in(&state->retried); i++) {
            size_t place = mx_ranges_search(&undone[size], retried[i].index);
            if (place < undone[size].count && undone[size].items[place].begin <= retried[i].index)
                mx_bytes_append(&state->open, &retried[i], sizeof retried[i]);
        }
        if (state->retried.size > 0 || undone[size].count == 0)
            mx_ranges_free(&undone[size]);
        state->unvisited = undone[size];
        undone[size] = (mx_ranges){0};
        state->retried.size = 0;
        drop_overtaken(ledger, state);
    }
}

static mx_size_proof size_proof(const mx_ledger *ledger, int size) {
    const mx_study *study = ledger->study;
    const mx_ledger_size *state = &ledger->sizes[size];
    double objective = state->best.objective;
    mx_size_proof proof = {.objective = objective,
                           .bound = isnan(objective) ? NAN : mx_proof_target(study, objective, ledger->gap),
                           .open_subsets = mx_ranges_total(&state->unvisited) + count_in(&state->open),
                           .outside = state->outside};
    proof.proved = proof.open_subsets == 0;
    double trivial = study->problem->prover->trivial_bound(study, size);
    if (state->unvisited.count > 0 && mx_study_prefers(study, trivial, proof.bound))
        proof.bound = trivial;
    for (size_t i = 0; i < count_in(&state->open); i++)
        if (mx_study_prefers(study, subsets_in(&state->open)[i].bound, proof.bound))
            proof.bound = subsets_in(&state->open)[i].bound;
    return proof;
}

mx_proof mx_ledger_proof(const mx_ledger *ledger) {
    const mx_study *study = ledger->study;
    mx_proof proof = {.attempted = true, .proved = true, .gap = ledger->gap};
    for (int size = study->min_size; size <= study->max_size; size++) {
        proof.sizes[size] = size_proof(ledger, size);
        proof.proved &= proof.sizes[size].proved;
    }
    return proof;
}

size_t mx_ledger_list_open(const mx_ledger *ledger, int size, size_t limit, mx_open_subset *list) {
    const mx_ledger_size *state = &ledger->sizes[size];
    double trivial = ledger->study->problem->prover->trivial_bound(ledger->study, size);
    size_t count = 0;
    for (size_t r = 0; r < state->unvisited.count; r++)
        for (uint64_t i = state->unvisited.items[r].begin; i < state->unvisited.items[r].end && count < limit;
             i++)
            list[count++] = (mx_open_subset){.index = i, .bound = trivial};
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
