#include "mpi/subsets.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/clock.h"
#include "core/base/memory.h"
#include "enumerate/ranking/distinct.h"
#include "enumerate/subsets/exclusions.h"
#include "enumerate/subsets/records.h"
#include "enumerate/subsets/subset.h"
#include "nlp/solvers/multistart/tuning.h"
#include "nlp/solvers/solver.h"

struct mx_subsets {
    const mx_study *study;
    mx_solver *solver;
    mx_method method;
    mx_exclusions exclusions;
    mx_record subset;       /* the last that was reached */
    uint64_t excluded_from; /* every subset from this index to that one is excluded; or UINT64_MAX */
    mx_record records[MX_SOLVER_BATCH];
    mx_distinct_test *distinct; /* made when first needed */
};

/* A rank solves the smaller subsets that it needs itself. Rows depend on the subset alone, so it agrees with
 * whichever rank, shard or launch stores them. */
static double objective_of(void *context, int size, const int *solvents) {
    const mx_subsets *self = context;
    mx_record record = {.size = size};
    memcpy(record.solvents, solvents, (size_t)size * sizeof *solvents);
    mx_solver_solve(self->solver, self->method, &record);
    return record.objective;
}

static void shortlist_if_distinct(mx_subsets *self, const mx_record *record, mx_batch *batch) {
    if (!self->distinct)
        self->distinct = mx_distinct_test_create(self->study, objective_of, self);
    mx_distinct_test_remember(self->distinct, record);
    if (record->status != MX_STATUS_OPTIMAL ||
        mx_study_prefers(self->study, batch->filter.shortlist_cutoff, record->objective))
        return;
    double start = mx_clock_seconds(), best_smaller;
    if (mx_distinct_test_row(self->distinct, record, mx_distinct_gain_to_hold(self->method), &best_smaller))
        mx_batch_add_to_shortlist(batch, best_smaller);
    batch->tally.shortlist_seconds += mx_clock_seconds() - start;
}

static void add_row(mx_subsets *self, const mx_record *record, mx_batch *batch) {
    mx_record_pack(batch->layout, record, batch->row);
    mx_batch_add(batch);
    batch->tally.iterations += (uint64_t)record->iterations;
    batch->tally.flagged += self->method == MX_METHOD_IPOPT && record->status == MX_STATUS_OPTIMAL &&
                            record->solved_by == MX_SOLVED_BY_NATIVE;
    if (batch->filter.shortlist)
        shortlist_if_distinct(self, record, batch);
}

static void move_to(mx_subsets *self, int size, uint64_t index) {
    mx_record *subset = &self->subset;
    if (subset->size == size && index == subset->index + 1)
        mx_subset_next(self->study, size, subset->solvents);
    else if (subset->size != size || index != subset->index)
        mx_subset_unrank(self->study, size, index, subset->solvents);
    subset->size = size;
    subset->index = index;
    self->excluded_from = UINT64_MAX;
}

/* The length of a range of excluded subsets from the index on. It is remembered, as it may span many of a
 * shard's blocks. */
static uint64_t count_excluded(mx_subsets *self, int size, uint64_t index) {
    mx_record *subset = &self->subset;
    if (subset->size != size || index < self->excluded_from || index > subset->index) {
        move_to(self, size, index);
        uint64_t length = mx_exclusions_skip(&self->exclusions, size, subset->solvents);
        if (length == 0)
            return 0;
        self->excluded_from = index;
        subset->index += length - 1;
    }
    return subset->index - index + 1;
}

uint64_t mx_subsets_solve(void *solver, mx_batch *batch, uint64_t index, uint64_t most, mx_turn *turn) {
    mx_subsets *self = solver;
    uint64_t excluded = batch->filter.plan.keep ? count_excluded(self, batch->layout->size, index) : 0;
    if (excluded > 0) {
        excluded = excluded < most ? excluded : most;
        batch->tally.status_counts[MX_STATUS_EXCLUDED] += excluded;
        return excluded;
    }
    size_t count = 0;
    self->method = batch->filter.plan.method;
    do {
        move_to(self, batch->layout->size, index + count);
        self->records[count] = self->subset;
        mx_solver_begin(self->solver, self->method, &self->records[count]);
    } while (++count < most && count < MX_SOLVER_BATCH && !mx_turn_is_over(turn));
    mx_solver_finish(self->solver, self->method, count, self->records);
    for (size_t i = 0; i < count; i++)
        add_row(self, &self->records[i], batch);
    return count;
}

mx_subsets *mx_subsets_create(const mx_study *study) {
    mx_subsets *self = mx_allocate(1, sizeof *self);
    self->study = study;
    self->solver = mx_solver_create(study);
    self->exclusions = mx_exclusions_of(study);
    return self;
}

void mx_subsets_free(mx_subsets *self) {
    mx_distinct_test_free(self->distinct);
    mx_solver_free(self->solver);
    free(self);
}
