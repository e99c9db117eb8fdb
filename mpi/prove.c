#include "mpi/prove.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/clock.h"
#include "core/base/memory.h"
#include "enumerate/schedule/schedule.h"
#include "enumerate/subsets/exclusions.h"
#include "enumerate/subsets/subset.h"
#include "io/output/format/text.h"
#include "io/results/disk/files.h"
#include "io/results/file/proof_checkpoint.h"
#include "mpi/job.h"

/* Boxes for a visit, which the pool then spends again. A size with few subsets has short visits: they soon
 * give each a bound, and leave the rest to be shared. */
enum { VISIT_BOXES = 1 << 12, SHORT_VISIT_BOXES = 16, FEW_SUBSETS = 1 << 10 };
static const double LONGEST_CHUNK_SECONDS = 1, CHECKPOINT_SECONDS = 60;

typedef struct {
    const mx_study *study;
    mx_verifier *verifier;

    /* On the master. */
    mx_ledger *ledger;
    int rank_count;
    mx_ranges todo[MX_MAX_SIZE + 1];
    mx_schedule schedule;
    const char *results;
    mx_checkpoint_timer checkpoints;
    uint64_t saved_boxes;
    bool has_checkpoint, too_late;
} proof_job;

/* A slice follows it, unless it has a range to visit. */
typedef struct {
    int size;
    mx_range range;
    double gap, best, seconds;
} proof_task;

/* A task's result is this, then its findings, and for a slice then the slice's report. */
typedef struct {
    mx_visit visit; /* cut to what was reached */
    uint64_t end, finding_count;
} proof_report;

/* A subset that a visit left open, or that has a better point. */
typedef struct {
    mx_bound_result result;
    double best;
} finding;

static bool must_stop(void *turn) {
    return mx_turn_must_stop(turn);
}

static bool is_open(mx_bound_outcome outcome) {
    return outcome == MX_BOUND_OPEN || outcome == MX_BOUND_STUCK;
}

static void visit(const proof_job *job, const proof_task *given, mx_verifier_task task, proof_report *report,
                  mx_bytes *findings) {
    mx_visit *sums = &report->visit;
    double deadline = mx_clock_seconds() + given->seconds;
    mx_record subset = {.index = given->range.begin, .size = given->size};
    mx_subset_unrank(job->study, subset.size, subset.index, subset.solvents);
    mx_exclusions exclusions = mx_exclusions_of(job->study);
    task.max_boxes =
        mx_subset_count(job->study, subset.size) <= FEW_SUBSETS ? SHORT_VISIT_BOXES : VISIT_BOXES;
    do {
        uint64_t excluded = mx_exclusions_skip(&exclusions, subset.size, subset.solvents);
        if (excluded > 0) {
            excluded = excluded < report->end - subset.index ? excluded : report->end - subset.index;
            sums->excluded += excluded;
            subset.index += excluded - 1;
        } else {
            mx_bound_result result = mx_verifier_close(job->verifier, &subset, &task);
            sums->boxes += result.boxes;
            sums->outside += result.outcome == MX_BOUND_OUTSIDE;
            bool improved = result.point.status == MX_STATUS_OPTIMAL;
            task.best = improved ? result.point.objective : task.best;
            if (improved || is_open(result.outcome))
                mx_bytes_append(findings, &(finding){result, task.best}, sizeof(finding));
        }
        mx_subset_next(job->study, subset.size, subset.solvents);
    } while (++subset.index < report->end && !must_stop(task.stop_context) && mx_clock_seconds() < deadline);
    sums->range.end = subset.index;
}

static mx_code solve(void *context, mx_chunk *chunk, mx_turn *turn, mx_bytes *out, mx_error *error) {
    (void)error;
    const proof_job *job = context;
    const proof_task *given = chunk->task;
    mx_verifier_task task = {given->gap, given->best, .should_stop = must_stop, .stop_context = turn};
    proof_report report = {{given->size, .range = given->range}, .end = given->range.end};
    mx_bytes findings = {0}, slice_report = {0};
    if (chunk->task_size == sizeof *given) {
        visit(job, given, task, &report, &findings);
    } else {
        finding found = {.result = mx_slice_close(job->verifier, job->study, (const mx_slice *)(given + 1),
                                                  chunk->task_size - sizeof *given, task, &slice_report)};
        mx_bytes_append(&findings, &found, sizeof found);
    }
    report.finding_count = findings.size / sizeof(finding);
    mx_bytes_append(out, &report, sizeof report);
    mx_bytes_append(out, findings.data, findings.size);
    mx_bytes_append(out, slice_report.data, slice_report.size);
    mx_bytes_free(&findings);
    mx_bytes_free(&slice_report);
    return MX_OK;
}

static size_t count_waiting(void *context) {
    const proof_job *job = context;
    return job->too_late ? 0 : job->schedule.remaining + mx_pool_waiting(job->ledger->pool);
}

/* Within a size the visits go first, since they may find better points. */
static void take(void *context, mx_bytes *out) {
    proof_job *job = context;
    proof_task task = {.size = mx_pool_next_size(job->ledger->pool), .gap = job->ledger->gap};
    bool visits = false;
    for (int size = 1; size <= task.size && size <= MX_MAX_SIZE; size++)
        visits |= job->todo[size].count > 0;
    if (visits)
        task.range = mx_schedule_take(&job->schedule, &task.size, &task.seconds);
    task.best = job->ledger->sizes[task.size].best.objective;
    mx_bytes_append(out, &task, sizeof task);
    if (!visits)
        mx_pool_take(job->ledger->pool, job->rank_count, out);
}

static mx_code collect(void *context, const mx_chunk_result *result, mx_error *error) {
    (void)error;
    proof_job *job = context;
    const proof_report *report = (const proof_report *)result->bytes;
    const mx_visit *sums = &report->visit;
    const finding *findings = (const finding *)(report + 1), *end = findings + report->finding_count;
    size_t slice_bytes = result->byte_count - (size_t)((const unsigned char *)end - result->bytes);
    for (const finding *item = findings; item < end; item++) {
        const mx_bound_result *found = &item->result;
        if (found->point.status == MX_STATUS_OPTIMAL)
            mx_ledger_add_row(job->ledger, &found->point);
        job->ledger->underflow |= found->underflow;
        if (slice_bytes == 0 && is_open(found->outcome))
            mx_ledger_report_open(job->ledger, (mx_open_subset){found->point.index, sums->size,
                                                                found->outcome == MX_BOUND_STUCK,
                                                                found->bound, item->best});
    }
    if (slice_bytes > 0) {
        mx_ledger_report_slice(job->ledger, (const mx_slice_report *)end, slice_bytes);
        return MX_OK;
    }
    mx_schedule_settle(&job->schedule, sums->size, (mx_range){sums->range.begin, report->end},
                       sums->range.end, result->seconds);
    mx_ledger_report_visit(job->ledger, sums);
    return MX_OK;
}

static char *describe(void *context) {
    const mx_ledger *ledger = ((const proof_job *)context)->ledger;
    uint64_t visited = 0, subsets = 0, pooled = 0;
    for (int size = ledger->study->min_size; size <= ledger->study->max_size; size++) {
        visited += mx_ranges_total(&ledger->sizes[size].visited);
        subsets += mx_subset_count(ledger->study, size);
        pooled += mx_pool_count(ledger->pool, size);
    }
    return mx_format("examined %s of %s subsets, %s of them still open, %s boxes",
                     mx_text_count(visited).text, mx_text_count(subsets).text, mx_text_count(pooled).text,
                     mx_text_count(ledger->boxes).text);
}

/* A proof that cannot be saved is still worth finishing. */
static void save(proof_job *job) {
    if (job->ledger->boxes > job->saved_boxes) {
        mx_bytes state = {0};
        mx_error error;
        mx_ledger_save(job->ledger, &state);
        if (mx_proof_checkpoint_write(job->results, job->study, &state, &error) == MX_OK) {
            job->has_checkpoint = true;
            job->saved_boxes = job->ledger->boxes;
        } else {
            fprintf(stderr, "mixenum: warning: no checkpoint was saved: %s\n", error.message);
        }
        mx_bytes_free(&state);
    }
    job->checkpoints.saved_at = mx_clock_seconds();
}

static mx_code tick(void *context, mx_error *error) {
    (void)error;
    proof_job *job = context;
    if (mx_checkpoint_is_due(&job->checkpoints))
        save(job);
    return MX_OK;
}

static void resume(proof_job *job, const char *checkpoint) {
    mx_bytes state = {0};
    job->has_checkpoint = mx_proof_checkpoint_read(job->results, job->study, &state) &&
                          mx_ledger_restore(job->ledger, job->verifier, &state);
    mx_bytes_free(&state);
    job->saved_boxes = job->ledger->boxes;
    char *progress = describe(job);
    if (job->has_checkpoint)
        fprintf(stderr, "resuming from %s: %s\n", checkpoint, progress);
    else if (mx_file_exists(checkpoint))
        fprintf(stderr, "%s is damaged, or for another gap, study or release: the proof starts afresh\n",
                checkpoint);
    free(progress);
}

static mx_code lead(const mx_team *team, mx_job *job, mx_error *error) {
    proof_job *self = job->context;
    char *checkpoint = mx_proof_checkpoint_path(self->results);
    resume(self, checkpoint);
    for (int size = self->study->min_size; size <= self->study->max_size; size++)
        self->todo[size] = mx_ledger_unvisited(self->ledger, size);
    self->schedule = mx_schedule_create(self->todo, team->size, 0, LONGEST_CHUNK_SECONDS);
    self->checkpoints = (mx_checkpoint_timer){CHECKPOINT_SECONDS, .saved_at = mx_clock_seconds()};
    /* Unlike other jobs it begins nothing after the time limit, since its first bound needs no work. */
    self->too_late = count_waiting(self) > 0 && job->time_limit > 0 &&
                     mx_clock_seconds() - team->started >= job->time_limit;

    mx_code code = mx_job_run(team, job, error);

    if (self->too_late)
        code = mx_fail(error, MX_STOPPED_EARLY, "stopped at the time limit");
    if (code == MX_STOPPED_EARLY)
        save(self);
    if (code == MX_STOPPED_EARLY && self->has_checkpoint)
        mx_fail(error, code, "%s; the same command continues from %s", error->message, checkpoint);
    else if (code == MX_OK && self->has_checkpoint)
        unlink(checkpoint);
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        mx_ranges_free(&self->todo[size]);
    free(checkpoint);
    return code;
}

mx_code mx_prove(const mx_team *team, const mx_study *study, mx_verifier *verifier, mx_ledger *ledger,
                 const char *results, double time_limit, mx_error *error) {
    proof_job context = {study, verifier, ledger, team->size, .results = results};
    mx_job job = {.context = &context,
                  .solve = solve,
                  .collect = collect,
                  .tick = tick,
                  .count_waiting = count_waiting,
                  .take = take,
                  .describe = describe,
                  .time_limit = time_limit};
    return team->rank == 0 ? lead(team, &job, error) : mx_job_run(team, &job, error);
}
