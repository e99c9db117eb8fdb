#include "enumerate/search/frontier_state.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/bounds/bound.h"

enum {
    TASK_NODES = 2000,      /* about 50 ms */
    SHORT_TASK_NODES = 64,  /* while ranks may be idle */
    RANKS_PER_LENGTH = 128, /* tasks grow with the ranks, to keep the master's load light */
    MOST_ENTRIES_PER_TASK = 16,
    SUBSETS_PER_TASK = 256,
    LONG_SEARCH_NODES = 10000, /* a shorter one needs no coarse proof, and loses little by starting again */
    NODES_PER_COARSE_NODE = 7,
    NODES_PER_SUBSET = 2000,
};

/* A coarse proof is a tree with one of these gaps. */
static const double COARSE_GAPS[] = {8, 2.5, 0.8, 0.3, 0.1, 0.03, 0.01, 0.003};

/* A young tree starts again if the incumbent gains the first of these, and any tree for the second: its root
 * was made for the old target. */
#define GAIN_FOR_YOUNG_RESTART 0.02
#define GAIN_FOR_ANY_RESTART 0.5

static void push(const mx_frontier *self, tree *to, mx_entry entry) {
    unsigned char *place = mx_bytes_extend(&to->stack, self->at.entry_size);
    memset(place, 0, self->at.entry_size);
    memcpy(place, &entry, sizeof entry);
}

static void clear_tree(mx_frontier *self, tree *which) {
    which->number = ++self->trees;
    which->stack.size = which->out = 0;
}

static bool is_exhausted(const tree *which) {
    return which->stack.size == 0 && which->out == 0;
}

static void begin_tree(mx_frontier *self, tree *which, int size, double gap) {
    clear_tree(self, which);
    which->size = size;
    which->gap = gap;
    push(self, which, (mx_entry){.kind = MX_ENTRY_ROOT, .share = 1});
}

static void close_tree(mx_frontier *self, const tree *which) {
    double *bound = &self->at.bounds[which->size];
    *bound = tighter(self->study, *bound, target_at(self, which->gap));
}

static void begin_proof(mx_frontier *self) {
    progress *at = &self->at;
    at->tree_is_done = false;
    at->nodes_before_tree = at->nodes;
    at->objective_at_root = at->incumbent.best_objective;
    begin_tree(self, &self->proof, at->size, at->gap);
}

void mx_frontier_begin_size(mx_frontier *self, int size) {
    self->at.size = size;
    if (self->coarse.size < size)
        clear_tree(self, &self->coarse);
    if (size > self->study->max_size)
        return;
    begin_proof(self);
    if (has_families(self))
        push(self, &self->proof,
             (mx_entry){.kind = MX_ENTRY_EXTEND, .end = (uint64_t)self->study->solvent_count});
}

static bool coarse_is_due(const progress *at) {
    return at->nodes - at->coarse_nodes > LONG_SEARCH_NODES + NODES_PER_COARSE_NODE * at->coarse_nodes;
}

/* The one with the widest gap that would tighten some size's bound. */
static void begin_coarse(mx_frontier *self) {
    const progress *at = &self->at;
    if (self->coarse_failed || !has_families(self) || isnan(at->incumbent.best_objective))
        return;
    for (size_t k = 0; k < MX_COUNT_OF(COARSE_GAPS) && COARSE_GAPS[k] > 2 * at->gap; k++)
        for (int size = at->size; size <= self->study->max_size; size++)
            if (mx_study_prefers(self->study, at->bounds[size], target_at(self, COARSE_GAPS[k]))) {
                begin_tree(self, &self->coarse, size, COARSE_GAPS[k]);
                return;
            }
}

static int compare_subsets(const void *first, const void *second) {
    const mx_hard_subset *a = first, *b = second;
    return a->size != b->size ? a->size - b->size : (a->index > b->index) - (a->index < b->index);
}

/* Moves those that more work may close into the pool, each once. */
static void retry_hard_subsets(mx_frontier *self) {
    size_t count, kept = 0;
    mx_hard_subset *subsets = hard_subsets(self, &count), last = {0};
    if (count > 0)
        qsort(subsets, count, sizeof *subsets, compare_subsets);
    for (size_t i = 0; i < count; i++) {
        if (subsets[i].state == MX_SUBSET_CLOSED || compare_subsets(&last, &subsets[i]) == 0)
            continue;
        last = subsets[i];
        if (stands_in_the_way(self, &last) &&
            (last.state == MX_SUBSET_OPEN ||
             mx_study_prefers(self->study, self->at.incumbent.best_objective, last.best_objective)))
            mx_pool_add(self->pool, (mx_open_subset){last.index, last.size, .bound = last.bound});
        else
            subsets[kept++] = last;
    }
    self->hard.size = kept * sizeof *subsets;
}

static bool pool_is_empty(const mx_frontier *self) {
    size_t count = 0;
    for (int size = 1; size <= self->study->max_size; size++)
        count += mx_pool_count(self->pool, size);
    return count == 0;
}

void mx_frontier_advance(mx_frontier *self) {
    if (!self->at.tree_is_done)
        close_tree(self, &self->proof);
    self->at.tree_is_done = true;
    retry_hard_subsets(self);
    if (pool_is_empty(self))
        mx_frontier_begin_size(self, self->at.size + 1);
}

mx_frontier *mx_frontier_create(const mx_study *study, double gap, size_t entry_size, int rank_count) {
    mx_frontier *self = mx_allocate(1, sizeof *self);
    self->study = study;
    self->rank_count = (size_t)rank_count;
    self->census = mx_census_take(study);
    self->pool = mx_pool_create(study);
    self->at.version = state_version(study);
    self->at.entry_size = entry_size;
    self->at.gap = gap;
    self->at.incumbent = mx_incumbent_create(gap);
    for (int size = study->min_size; size <= study->max_size; size++)
        self->at.bounds[size] = study->problem->prover->trivial_bound(study, size);
    mx_frontier_begin_size(self, study->min_size);
    return self;
}

void mx_frontier_free(mx_frontier *self) {
    if (!self)
        return;
    size_t count;
    task_out *out = tasks_out(self, &count);
    for (size_t i = 0; i < count; i++)
        mx_bytes_free(&out[i].entries);
    mx_bytes_free(&self->out);
    mx_bytes_free(&self->proof.stack);
    mx_bytes_free(&self->coarse.stack);
    mx_bytes_free(&self->hard);
    mx_pool_free(self->pool);
    mx_census_free(&self->census);
    free(self);
}

size_t mx_frontier_waiting(const mx_frontier *self) {
    return (self->proof.stack.size + (coarse_is_due(&self->at) ? self->coarse.stack.size : 0)) /
               self->at.entry_size +
           mx_pool_waiting(self->pool);
}

static task_out *find_task(mx_frontier *self, uint64_t number) {
    size_t count, i = 0;
    task_out *out = tasks_out(self, &count);
    while (i < count && out[i].number != number)
        i++;
    if (i == count)
        mx_bytes_append(&self->out, &(task_out){0}, sizeof(task_out));
    return tasks_out(self, &count) + i;
}

void mx_frontier_take(mx_frontier *self, mx_bytes *bytes) {
    const progress *at = &self->at;
    tree *from = coarse_is_due(at) && self->coarse.stack.size > 0 ? &self->coarse : &self->proof;
    if (from->stack.size == 0) {
        mx_bytes_append(
            bytes,
            &(mx_task){0, from->number, at->size, at->gap, .rank_count = 1, .incumbent = at->incumbent},
            sizeof(mx_task));
        mx_pool_take(self->pool, (int)self->rank_count, bytes);
        return;
    }
    size_t others = self->rank_count - 1, waiting = from->stack.size / at->entry_size;
    size_t count = waiting / (1 + 3 * others);
    count = count < 1 ? 1 : count > MOST_ENTRIES_PER_TASK ? MOST_ENTRIES_PER_TASK : count;
    uint64_t budget = waiting <= 2 * others ? SHORT_TASK_NODES : TASK_NODES * (1 + others / RANKS_PER_LENGTH);
    mx_task task = {++self->tasks, from->number, from->size, from->gap, budget, 0, 1, at->incumbent};
    size_t hard_count;
    const mx_hard_subset *hard = hard_subsets(self, &hard_count);
    if (from == &self->proof) {
        task.subset_count = hard_count < SUBSETS_PER_TASK ? hard_count : SUBSETS_PER_TASK;
        task.rank_count = (int)self->rank_count;
    }
    task_out *out = find_task(self, 0);
    out->number = task.number;
    out->tree = task.tree;
    out->entries.size = 0;
    from->out++;
    from->stack.size -= count * at->entry_size;
    mx_bytes_append(&out->entries, from->stack.data + from->stack.size, count * at->entry_size);
    mx_bytes_append(bytes, &task, sizeof task);
    if (task.subset_count > 0)
        mx_bytes_append(bytes, hard + hard_count - task.subset_count, task.subset_count * sizeof *hard);
    mx_bytes_append(bytes, out->entries.data, out->entries.size);
}

static void collect_slice(mx_frontier *self, const mx_slice_report *report, size_t size) {
    /* It was closed against a target that may be better than that of its size's tree. */
    double *bound = &self->at.bounds[report->size];
    *bound = looser(self->study, *bound, target_at(self, self->at.gap));
    mx_open_subset stuck;
    if (mx_pool_collect(self->pool, report, size, &stuck))
        mx_bytes_append(
            &self->hard,
            &(mx_hard_subset){stuck.index, stuck.size, 0, MX_SUBSET_STUCK, stuck.bound, stuck.best_at_time},
            sizeof(mx_hard_subset));
    if (pool_is_empty(self))
        mx_frontier_advance(self);
}

static bool should_restart(const mx_frontier *self) {
    const progress *at = &self->at;
    bool young = at->nodes - at->nodes_before_tree < LONG_SEARCH_NODES + at->nodes_before_tree;
    return has_families(self) && !at->tree_is_done &&
           mx_study_beats(self->study, at->incumbent.best_objective, at->objective_at_root,
                          young ? GAIN_FOR_YOUNG_RESTART : GAIN_FOR_ANY_RESTART);
}

/* The tree has cost more than the proofs of all its subsets, one by one, are likely to. */
static bool has_outgrown_its_subsets(const mx_frontier *self) {
    const progress *at = &self->at;
    uint64_t nodes = at->nodes - at->nodes_before_tree;
    return has_families(self) && nodes > LONG_SEARCH_NODES &&
           nodes / NODES_PER_SUBSET > self->census.subsets[at->size];
}

static void begin_proof_by_subsets(mx_frontier *self) {
    begin_proof(self);
    *(mx_entry *)self->proof.stack.data =
        (mx_entry){MX_ENTRY_RANGE, 1, .end = self->census.subsets[self->at.size]};
}

static void take_back_entries(tree *to, const mx_task_report *report, size_t size) {
    size_t before = sizeof *report + report->subset_count * sizeof(mx_hard_subset);
    mx_bytes_append(&to->stack, (const unsigned char *)report + before, size - before);
    to->out--;
}

static void collect_proof(mx_frontier *self, const mx_task_report *report, size_t size) {
    take_back_entries(&self->proof, report, size);
    mx_bytes_append(&self->hard, report + 1, report->subset_count * sizeof(mx_hard_subset));
    if (is_exhausted(&self->proof))
        mx_frontier_advance(self);
    else if (should_restart(self))
        begin_proof(self);
    else if (has_outgrown_its_subsets(self))
        begin_proof_by_subsets(self);
}

static void collect_coarse(mx_frontier *self, const mx_task_report *report, size_t size) {
    take_back_entries(&self->coarse, report, size);
    self->at.coarse_nodes += report->nodes;
    for (uint64_t i = 0; i < report->subset_count; i++)
        self->coarse_failed |= ((const mx_hard_subset *)(report + 1))[i].state != MX_SUBSET_CLOSED;
    if (self->coarse_failed)
        clear_tree(self, &self->coarse);
    else if (is_exhausted(&self->coarse))
        close_tree(self, &self->coarse);
}

void mx_frontier_collect(mx_frontier *self, const void *bytes, size_t size) {
    progress *at = &self->at;
    const mx_task_report *report = bytes;
    if (report->number > 0)
        find_task(self, report->number)->number = 0;
    mx_incumbent_merge(&at->incumbent, self->study, &report->incumbent);
    at->nodes += report->nodes;
    at->examined += report->examined;
    at->solved += report->solved;
    if (report->number == 0)
        collect_slice(self, (const mx_slice_report *)(report + 1), size - sizeof *report);
    else if (report->tree == self->proof.number)
        collect_proof(self, report, size);
    else if (report->tree == self->coarse.number)
        collect_coarse(self, report, size);
    if (is_exhausted(&self->coarse) && coarse_is_due(at))
        begin_coarse(self);
}
