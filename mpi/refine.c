#include "mpi/refine.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/clock.h"
#include "enumerate/ranking/distinct.h"
#include "enumerate/subsets/records.h"
#include "enumerate/subsets/subset.h"
#include "mpi/job.h"
#include "nlp/solvers/solver.h"

enum { MOST_ROWS_PER_TASK = 64 };
enum { SOLVING, TESTING };

/* It begins a task, before the rows, and ends a result. For testing, the refined scores follow the rows. */
typedef struct {
    int stage, size;
    size_t count, refined_counts[MX_MAX_SIZE + 1];
} task_head;

typedef struct {
    const mx_space *space;
    mx_solver *solver;
    mx_distinct_test *distinct;
    const task_head *task; /* in hand */

    /* On the master. */
    mx_refinement *work;
    int stage;
    size_t rank_count, rows_per_task, waiting, unanswered; /* the last two count tasks */
    mx_bytes rows[MX_MAX_SIZE + 1];                        /* of this stage, not yet handed out */
} refinery;

/* What the file would hold for the subset if it kept every row. */
static double final_objective(void *context, int size, const int *solvents) {
    const refinery *self = context;
    const task_head *task = self->task;
    mx_record record = {.size = size};
    memcpy(record.solvents, solvents, (size_t)size * sizeof *solvents);
    mx_subset_rank(self->space->study, size, solvents, &record.index);
    const mx_score *refined = mx_row_at(&self->space->layouts[task->size], task + 1, task->count);
    for (int smaller = 1; smaller < size; smaller++)
        refined += task->refined_counts[smaller];
    for (size_t i = 0; i < task->refined_counts[size]; i++)
        if (refined[i].index == record.index)
            return refined[i].objective;
    mx_solver_solve(self->solver, MX_METHOD_SCREEN, &record);
    return record.objective;
}

static void solve_again(const refinery *self, mx_record *records, size_t count, mx_batch *batch) {
    for (size_t i = 0; i < count; i++)
        mx_solver_begin(self->solver, MX_METHOD_IPOPT, &records[i]);
    mx_solver_finish(self->solver, MX_METHOD_IPOPT, count, records);
    for (const mx_record *record = records; record < records + count; record++) {
        batch->tally.iterations += (uint64_t)record->iterations;
        batch->tally.flagged +=
            record->status != MX_STATUS_OPTIMAL || record->solved_by == MX_SOLVED_BY_NATIVE;
        mx_record_pack(batch->layout, record, batch->row);
        if (record->status == MX_STATUS_OPTIMAL)
            mx_bytes_append(batch->bytes, batch->row, batch->layout->row_bytes);
    }
}

static void test_again(refinery *self, const mx_record *records, size_t count, mx_batch *batch) {
    double start = mx_clock_seconds(), best_smaller;
    if (!self->distinct)
        self->distinct = mx_distinct_test_create(self->space->study, final_objective, self);
    for (const mx_record *record = records; record < records + count; record++) {
        mx_record_pack(batch->layout, record, batch->row);
        if (mx_distinct_test_row(self->distinct, record, MX_DEFAULT_MIN_GAIN, &best_smaller))
            mx_batch_add_to_shortlist(batch, best_smaller);
    }
    batch->tally.shortlist_seconds = mx_clock_seconds() - start;
}

static mx_code solve(void *context, mx_chunk *chunk, mx_turn *turn, mx_bytes *result, mx_error *error) {
    (void)turn;
    (void)error;
    refinery *self = context;
    const task_head *task = self->task = chunk->task;
    if (!self->solver)
        self->solver = mx_solver_create(self->space->study);
    mx_batch batch = mx_batch_begin(&self->space->layouts[task->size], (mx_row_filter){0}, result);
    mx_record records[MOST_ROWS_PER_TASK];
    for (size_t i = 0; i < task->count; i++)
        mx_record_unpack(batch.layout, mx_row_at(batch.layout, task + 1, i), &records[i]);
    if (task->stage == SOLVING)
        solve_again(self, records, task->count, &batch);
    else
        test_again(self, records, task->count, &batch);
    mx_batch_end(&batch);
    mx_bytes_append(result, task, sizeof *task);
    return MX_OK;
}

static void begin_stage(refinery *self, int stage) {
    const mx_space *space = self->space;
    size_t counts[MX_MAX_SIZE + 1], total = 0;
    for (int size = space->min_size; size <= space->max_size; size++) {
        const mx_row_list *best = &self->work->best->sizes[size],
                          *stored = &self->work->stored_shortlist->sizes[size];
        mx_bytes_append(&self->rows[size], best->rows.data, best->rows.size);
        for (size_t i = 0; stage == TESTING && i < stored->count; i++)
            if (!mx_row_list_find(best, mx_row_list_at(stored, i)->index))
                mx_bytes_append(&self->rows[size], mx_row_list_at(stored, i), best->layout->row_bytes);
        total += counts[size] = self->rows[size].size / best->layout->row_bytes;
    }
    size_t share = total / self->rank_count + 1;
    self->stage = stage;
    self->rows_per_task = share < MOST_ROWS_PER_TASK ? share : MOST_ROWS_PER_TASK;
    for (int size = space->min_size; size <= space->max_size; size++)
        self->waiting += (counts[size] + self->rows_per_task - 1) / self->rows_per_task;
    self->unanswered = self->waiting;
}

static size_t count_waiting(void *context) {
    return ((const refinery *)context)->waiting;
}

/* The largest size first, as it takes longest. */
static void take(void *context, mx_bytes *task) {
    refinery *self = context;
    task_head head = {self->stage, self->space->max_size, 0, {0}};
    while (self->rows[head.size].size == 0)
        head.size--;
    mx_bytes *rows = &self->rows[head.size];
    size_t row_bytes = self->space->layouts[head.size].row_bytes, left = rows->size / row_bytes;
    const mx_row_list *best = self->work->best->sizes;
    head.count = left < self->rows_per_task ? left : self->rows_per_task;
    for (int size = 1; self->stage == TESTING && size <= head.size; size++)
        head.refined_counts[size] = best[size].count;
    mx_bytes_append(task, &head, sizeof head);
    rows->size -= head.count * row_bytes;
    mx_bytes_append(task, rows->data + rows->size, head.count * row_bytes);
    for (int size = 1; size <= head.size; size++)
        for (size_t i = 0; i < head.refined_counts[size]; i++)
            mx_bytes_append(task, mx_row_list_at(&best[size], i), sizeof(mx_score));
    self->waiting--;
}

static mx_code collect(void *context, const mx_chunk_result *result, mx_error *error) {
    (void)error;
    refinery *self = context;
    mx_refinement *work = self->work;
    task_head head;
    memcpy(&head, result->bytes + result->byte_count - sizeof head, sizeof head);
    const mx_row_list *best = &work->best->sizes[head.size];
    mx_batch_contents batch = mx_batch_read(best->layout, result->bytes, result->byte_count - sizeof head);
    for (size_t i = 0; i < batch.row_count; i++) {
        const mx_packed_row *row = mx_row_at(best->layout, batch.rows, i);
        memcpy(mx_row_list_find(best, row->index), row, best->layout->row_bytes);
    }
    for (size_t i = 0; i < batch.shortlist_count; i++) {
        mx_row_list *list = &work->shortlist->sizes[head.size];
        mx_row_list_offer(list, mx_row_at(list->layout, batch.shortlist, i));
    }
    mx_refinement_count(work, head.size, &batch.tally, result->rank, result->seconds);
    if (--self->unanswered == 0 && self->stage == SOLVING && work->shortlist)
        begin_stage(self, TESTING);
    return MX_OK;
}

static void work_alone(refinery *self) {
    mx_bytes task = {0}, result = {0};
    while (self->waiting > 0) {
        double start = mx_clock_seconds();
        task.size = result.size = 0;
        take(self, &task);
        solve(self, &(mx_chunk){.task = task.data}, NULL, &result, NULL);
        collect(self, &(mx_chunk_result){.seconds = mx_clock_seconds() - start, result.data, result.size},
                NULL);
    }
    mx_bytes_free(&task);
    mx_bytes_free(&result);
}

/* Without work, the master only releases the workers. */
static mx_code run(const mx_team *team, const mx_space *space, mx_refinement *work, mx_error *error) {
    refinery self = {space, .work = work,
                     .rank_count = team ? (size_t)(team->size - !team->master_solves) : 1};
    mx_job job = {&self, solve, .collect = collect, .count_waiting = count_waiting, .take = take};
    mx_code code = MX_OK;
    if (work)
        begin_stage(&self, SOLVING);
    if (team)
        code = mx_job_run(team, &job, error);
    else
        work_alone(&self);
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        mx_bytes_free(&self.rows[size]);
    mx_distinct_test_free(self.distinct);
    mx_solver_free(self.solver);
    return code;
}

mx_code mx_refine(void *context, mx_refinement *work, mx_error *error) {
    mx_refining *refining = context;
    if (refining)
        refining->has_run = true;
    return run(refining ? refining->team : NULL, work->space, work, error);
}

void mx_refine_join(mx_refining *refining, const mx_space *space) {
    if (!refining->has_run)
        run(refining->team, space, NULL, &(mx_error){{0}});
}
