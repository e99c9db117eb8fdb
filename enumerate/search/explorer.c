#include "enumerate/search/explorer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/proof/pool.h"
#include "enumerate/subsets/exclusions.h"
#include "enumerate/subsets/subset.h"
#include "nlp/bounds/search_family.h"
#include "nlp/bounds/verifier.h"

enum {
    /* A subset that needs more waits until the tree is done, when the incumbent is better. */
    LEAF_BOXES = 1 << 12,
    NODES_PER_SOLVE = 64, /* the ration of promising subsets, after the first few */
    FIRST_SOLVES = 64,
    SOLVE_COST = 8, /* in nodes, for the budget */
    HISTORY_SLOTS = 1 << 19,
};

/* What this rank remembers of a subset. It may be forgotten, which only costs time. A late report is dropped,
 * so a subset stays bounded beyond its task only once the master has said so. */
typedef struct {
    uint64_t index, tree;
    uint64_t bounded_in; /* the number of a task */
    uint16_t visits;
    uint8_t size;
    bool solved, reported; /* all but `solved` are for that tree */
} subset_history;

struct mx_explorer {
    const mx_study *study;
    mx_exclusions exclusions;
    mx_solver *solver;
    mx_verifier *verifier;
    void *families; /* the problem's workspace, or NULL */
    size_t entry_size;
    subset_history *histories;
    uint64_t nodes, solves; /* all told */

    /* For the task in hand. */
    mx_task task;
    mx_task_report report;
    mx_bytes stack, subsets;
    uint64_t spent;
    bool (*should_stop)(void *context);
    void *stop_context;
};

mx_explorer *mx_explorer_create(const mx_study *study) {
    const mx_family_prover *prover = study->problem->families;
    mx_explorer *self = mx_allocate(1, sizeof *self);
    self->study = study;
    self->exclusions = mx_exclusions_of(study);
    self->solver = mx_solver_create(study);
    self->verifier = mx_verifier_create(study);
    self->families = prover ? prover->create(study) : NULL;
    self->entry_size = sizeof(mx_entry) + (self->families ? prover->node_size(self->families) : 0);
    self->histories = mx_allocate(HISTORY_SLOTS, sizeof *self->histories);
    return self;
}

void mx_explorer_free(mx_explorer *self) {
    if (!self)
        return;
    if (self->families)
        self->study->problem->families->free(self->families);
    mx_verifier_free(self->verifier);
    mx_solver_free(self->solver);
    mx_bytes_free(&self->stack);
    mx_bytes_free(&self->subsets);
    free(self->histories);
    free(self);
}

size_t mx_explorer_entry_size(const mx_explorer *self) {
    return self->entry_size;
}

static bool must_stop(const mx_explorer *self) {
    return self->should_stop && self->should_stop(self->stop_context);
}

static subset_history *history_of(mx_explorer *self, const mx_record *subset) {
    uint64_t hash = (subset->index * MX_MAX_SIZE + (uint64_t)subset->size) * UINT64_C(0x9e3779b97f4a7c15);
    subset_history *known = &self->histories[(hash >> 32) % HISTORY_SLOTS];
    if (known->index != subset->index || known->size != subset->size)
        *known = (subset_history){.index = subset->index, .size = (uint8_t)subset->size};
    if (known->tree != self->task.tree)
        *known =
            (subset_history){known->index, self->task.tree, .size = known->size, .solved = known->solved};
    return known;
}

/* Ranks the subset. False unless the study admits it. */
static bool admit(const mx_study *study, mx_record *subset) {
    return subset->size >= study->min_size && subset->size <= study->max_size &&
           mx_rules_allow(study, subset->size, subset->solvents) &&
           mx_subset_rank(study, subset->size, subset->solvents, &subset->index);
}

/* Solves a subset unless that has been done, and again as `run` does if it may be the best. Returns whether
 * it is the new incumbent. */
static bool try_subset(mx_explorer *self, mx_record subset) {
    mx_incumbent *incumbent = &self->task.incumbent;
    if (!admit(self->study, &subset) || history_of(self, &subset)->solved)
        return false;
    history_of(self, &subset)->solved = true;
    self->report.solved++;
    self->spent += SOLVE_COST;
    mx_solver_solve(self->solver, MX_METHOD_SCREEN, &subset);
    mx_incumbent trial = *incumbent;
    if (!mx_incumbent_offer(&trial, self->study, &subset))
        return false;
    mx_record polished = subset;
    mx_solver_solve(self->solver, MX_METHOD_IPOPT, &polished);
    bool taken = mx_incumbent_offer(incumbent, self->study, &polished);
    return mx_incumbent_offer(incumbent, self->study, &subset) || taken;
}

/* A new incumbent may hold a mere trace of a solvent, and the subset without it then ties. */
static void try_smaller(mx_explorer *self) {
    for (int left_out = 0; left_out < self->task.incumbent.best.size; left_out++) {
        mx_record subset = self->task.incumbent.best;
        subset.size--;
        for (int i = left_out; i < subset.size; i++)
            subset.solvents[i] = subset.solvents[i + 1];
        left_out = try_subset(self, subset) ? -1 : left_out;
    }
}

/* On many ranks each sees only some of a subset's nodes, and a long task keeps others waiting. */
static double shared(const mx_explorer *self, int amount) {
    return amount / sqrt(self->task.rank_count);
}

static mx_verifier_task verifier_task(const mx_explorer *self) {
    const mx_incumbent *incumbent = &self->task.incumbent;
    return (mx_verifier_task){mx_incumbent_gap(incumbent, self->task.gap), incumbent->best_objective,
                              (uint64_t)shared(self, LEAF_BOXES), self->should_stop,
                              .stop_context = self->stop_context};
}

static void take_better_point(mx_explorer *self, const mx_bound_result *result) {
    if (result->point.status != MX_STATUS_OPTIMAL)
        return;
    mx_incumbent_offer(&self->task.incumbent, self->study, &result->point);
    try_subset(self, result->point);
    try_smaller(self);
}

static mx_entry *top_entry(const mx_explorer *self) {
    return (mx_entry *)(self->stack.data + self->stack.size - self->entry_size);
}

static void bound_leaf(mx_explorer *self, uint64_t index) {
    mx_record subset = {.index = index, .size = self->task.size};
    mx_subset_unrank(self->study, subset.size, index, subset.solvents);
    mx_verifier_task task = verifier_task(self);
    mx_bound_result result = mx_verifier_close(self->verifier, &subset, &task);
    self->spent += 1 + result.boxes;
    self->report.examined += result.outcome != MX_BOUND_OUTSIDE;
    take_better_point(self, &result);
    bool is_closed = result.outcome != MX_BOUND_OPEN && result.outcome != MX_BOUND_STUCK;
    if (is_closed && top_entry(self)->kind == MX_ENTRY_RANGE)
        return;
    mx_hard_subset hard = {
        index, subset.size,
        .state = is_closed                         ? MX_SUBSET_CLOSED
                 : result.outcome == MX_BOUND_OPEN ? MX_SUBSET_OPEN
                                                   : MX_SUBSET_STUCK,
        .bound = isnan(result.bound) ? self->study->problem->prover->trivial_bound(self->study, subset.size)
                                     : result.bound,
        .best_objective = self->task.incumbent.best_objective};
    mx_bytes_append(&self->subsets, &hard, sizeof hard);
}

/* The functions below work on the entry at the top of the stack, and return whether it is done with. */

static bool extend(mx_explorer *self, mx_entry *entry) {
    mx_record subset = self->task.incumbent.best;
    if (subset.status != MX_STATUS_OPTIMAL || subset.size >= self->task.size)
        return true;
    const mx_record base = subset;
    for (subset.size++; entry->begin < entry->end && !must_stop(self); entry->begin++) {
        int added = (int)entry->begin, place = 0;
        for (int i = 0; i < base.size; i++) {
            place += base.solvents[i] < added;
            subset.solvents[i + (base.solvents[i] >= added)] = base.solvents[i];
        }
        subset.solvents[place] = added;
        try_subset(self, subset);
    }
    try_smaller(self);
    return true;
}

static bool begin_tree(mx_explorer *self, mx_entry *entry) {
    entry->kind = self->families ? MX_ENTRY_FAMILY : MX_ENTRY_RANGE;
    entry->begin = 0;
    entry->end = mx_subset_count(self->study, self->task.size);
    if (self->families)
        self->study->problem->families->root(
            self->families, self->task.size,
            mx_incumbent_target(&self->task.incumbent, self->study, self->task.gap), entry + 1);
    return entry->end == 0;
}

/* Makes room for one more entry, and returns it. It is not yet on the stack. */
static mx_entry *next_entry(mx_explorer *self) {
    unsigned char *room = mx_bytes_extend(&self->stack, self->entry_size);
    self->stack.size -= self->entry_size;
    return (mx_entry *)room;
}

static uint64_t count_excluded_from(const mx_explorer *self, uint64_t index) {
    if (self->study->rule_count == 0)
        return 0;
    int solvents[MX_MAX_SIZE];
    mx_subset_unrank(self->study, self->task.size, index, solvents);
    return mx_exclusions_skip(&self->exclusions, self->task.size, solvents);
}

static bool split_range(mx_explorer *self) {
    mx_entry *first = next_entry(self), *entry = top_entry(self);
    uint64_t length = entry->end - entry->begin, excluded = count_excluded_from(self, entry->begin);
    self->spent += excluded > 0;
    if (excluded >= length)
        return true;
    if (excluded > 0) {
        entry->begin += excluded;
        entry->share *= (double)(length - excluded) / (double)length;
        return false;
    }
    if (length == 1) {
        self->report.nodes++;
        bound_leaf(self, entry->begin);
        return true;
    }
    *first = *entry;
    entry->begin = first->end = first->begin + length / 2;
    first->share *= (double)(first->end - first->begin) / (double)length;
    entry->share -= first->share;
    self->stack.size += self->entry_size;
    return false;
}

static bool is_bounded(const mx_explorer *self, const subset_history *known) {
    return known->reported || known->bounded_in == self->task.number;
}

/* Returns whether the prover has the node's only subset in hand. */
static bool follow_hint(mx_explorer *self, const mx_family_hint *hint) {
    mx_record subset = {.size = self->task.size};
    memcpy(subset.solvents, hint->solvents, sizeof subset.solvents);
    if (!(hint->promising || hint->alone) || !admit(self->study, &subset))
        return false;
    if (hint->promising && !history_of(self, &subset)->solved &&
        self->solves < FIRST_SOLVES + self->nodes / NODES_PER_SOLVE) {
        self->solves++;
        if (try_subset(self, subset))
            try_smaller(self);
    }
    subset_history *known = history_of(self, &subset);
    double patience = shared(self, self->study->problem->families->patience);
    if (!is_bounded(self, known) && ++known->visits >= patience) {
        known->bounded_in = self->task.number;
        known->visits = 0;
        bound_leaf(self, subset.index);
    }
    return hint->alone && is_bounded(self, history_of(self, &subset));
}

static bool split_family(mx_explorer *self) {
    mx_entry *first = next_entry(self), *entry = top_entry(self);
    mx_family_hint hint;
    double target = mx_incumbent_target(&self->task.incumbent, self->study, self->task.gap);
    self->nodes++;
    self->spent++;
    self->report.nodes++;
    entry->share /= 2;
    memcpy(first, entry, self->entry_size);
    if (!self->study->problem->families->split(self->families, target, first + 1, entry + 1, &hint) ||
        follow_hint(self, &hint))
        return true;
    self->stack.size += self->entry_size;
    return false;
}

static bool work_on_top(mx_explorer *self) {
    mx_entry *entry = top_entry(self);
    return entry->kind == MX_ENTRY_FAMILY  ? split_family(self)
           : entry->kind == MX_ENTRY_RANGE ? split_range(self)
           : entry->kind == MX_ENTRY_ROOT  ? begin_tree(self, entry)
                                           : extend(self, entry);
}

/* A better incumbent ends the task, so that the other ranks soon have it. */
static void explore(mx_explorer *self) {
    double best_objective = self->task.incumbent.best_objective;
    do
        if (work_on_top(self))
            self->stack.size -= self->entry_size;
    while (self->stack.size > 0 && self->spent < self->task.budget && !(self->spent > 0 && must_stop(self)) &&
           !mx_study_prefers(self->study, self->task.incumbent.best_objective, best_objective));
}

void mx_explorer_run(mx_explorer *self, const void *task, size_t task_size,
                     bool (*should_stop)(void *context), void *context, mx_bytes *report) {
    memcpy(&self->task, task, sizeof self->task);
    const void *rest = (const mx_task *)task + 1;
    self->stack.size = self->subsets.size = self->spent = 0;
    self->report = (mx_task_report){.number = self->task.number, .tree = self->task.tree};
    self->should_stop = should_stop;
    self->stop_context = context;
    size_t start = report->size;
    mx_bytes_extend(report, sizeof self->report);

    if (self->task.number == 0) {
        mx_bound_result result = mx_slice_close(self->verifier, self->study, rest,
                                                task_size - sizeof(mx_task), verifier_task(self), report);
        take_better_point(self, &result);
    } else {
        const mx_hard_subset *told = rest, *end = told + self->task.subset_count;
        for (; told < end; told++)
            history_of(self, &(mx_record){.index = told->index, .size = told->size})->reported = true;
        mx_bytes_append(&self->stack, end, task_size - (size_t)((const char *)end - (const char *)task));
        explore(self);
    }

    self->report.incumbent = self->task.incumbent;
    self->report.subset_count = self->subsets.size / sizeof(mx_hard_subset);
    memcpy(report->data + start, &self->report, sizeof self->report);
    mx_bytes_append(report, self->subsets.data, self->subsets.size);
    mx_bytes_append(report, self->stack.data, self->stack.size);
}
