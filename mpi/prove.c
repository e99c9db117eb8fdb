#include "mpi/prove.h"

#include <stdio.h>
#include <string.h>

#include "core/base/clock.h"
#include "core/base/memory.h"
#include "enumerate/subsets/exclusions.h"
#include "enumerate/subsets/subset.h"
#include "mpi/job.h"

/* Boxes per subset, pass by pass. A short pass soon gives every subset a bound, and finds better points
 * before long searches begin. Each pass starts its subsets afresh, so the budgets grow fast. */
static const uint64_t BUDGETS[] = {16, 1 << 12, 1 << 20, 1 << 28, UINT64_MAX};
enum { SHALLOW_PASS = 0, FIRST_FULL_PASS = 1 };
/* The shallow pass is for the bound that a time limit leaves. Its work is thrown away, so it must be short.
 */
enum { MOST_SHALLOW_SUBSETS = 1 << 10 };

typedef struct {
    const mx_study *study;
    mx_verifier *verifier;
    mx_ledger *ledger;
    uint64_t budget;
} proof_job;

typedef struct {
    double gap, best;
    uint64_t budget;
} chunk_task;

/* A chunk's result is its totals, then a report on each subset that is open or has a better point. */
typedef struct {
    uint64_t boxes, outside, excluded;
} chunk_totals;

typedef struct {
    mx_bound_result result;
    double best;
} subset_report;

static void brief(void *context, mx_chunk *chunk) {
    const proof_job *job = context;
    chunk_task given = {job->ledger->gap, job->ledger->sizes[chunk->size].best.objective, job->budget};
    memcpy(chunk->brief.bytes, &given, sizeof given);
}

static bool must_stop(void *turn) {
    return mx_turn_must_stop(turn);
}

static bool is_open(mx_bound_outcome outcome) {
    return outcome == MX_BOUND_OPEN || outcome == MX_BOUND_STUCK;
}

static mx_code close_chunk(void *context, mx_chunk *chunk, mx_turn *turn, mx_bytes *out, mx_error *error) {
    (void)error;
    const proof_job *job = context;
    chunk_task given;
    memcpy(&given, chunk->brief.bytes, sizeof given);
    mx_verifier_task task = {given.gap, given.best, given.budget, must_stop, turn};
    chunk_totals sums = {0};
    size_t start = out->size;
    mx_bytes_extend(out, sizeof sums);

    mx_record subset = {.index = chunk->begin, .size = chunk->size};
    mx_subset_unrank(job->study, subset.size, subset.index, subset.solvents);
    mx_exclusions exclusions = mx_exclusions_of(job->study);
    do {
        uint64_t excluded = mx_exclusions_skip(&exclusions, subset.size, subset.solvents);
        if (excluded > 0) {
            excluded = excluded < chunk->end - subset.index ? excluded : chunk->end - subset.index;
            sums.excluded += excluded;
            subset.index += excluded - 1;
            mx_subset_next(job->study, subset.size, subset.solvents);
            continue;
        }
        mx_bound_result result = mx_verifier_close(job->verifier, &subset, &task);
        sums.boxes += result.boxes;
        sums.outside += result.outcome == MX_BOUND_OUTSIDE;
        bool improved = result.point.status == MX_STATUS_OPTIMAL;
        task.best = improved ? result.point.objective : task.best;
        if (improved || is_open(result.outcome))
            mx_bytes_append(out, &(subset_report){result, task.best}, sizeof(subset_report));
        mx_subset_next(job->study, subset.size, subset.solvents);
    } while (++subset.index < chunk->end && !mx_turn_is_over(turn));
    chunk->end = subset.index;
    memcpy(out->data + start, &sums, sizeof sums);
    return MX_OK;
}

static mx_code collect(void *context, const mx_chunk_result *result, mx_error *error) {
    (void)error;
    mx_ledger *ledger = ((proof_job *)context)->ledger;
    int size = result->chunk.size;
    const chunk_totals *sums = (const chunk_totals *)result->bytes;
    ledger->boxes += sums->boxes;
    mx_ledger_report_outside(ledger, size, sums->outside);
    mx_ledger_report_excluded(ledger, size, sums->excluded);
    const subset_report *reports = (const subset_report *)(sums + 1);
    for (size_t i = 0; i < (result->byte_count - sizeof *sums) / sizeof *reports; i++) {
        const mx_bound_result *found = &reports[i].result;
        if (found->point.status == MX_STATUS_OPTIMAL)
            mx_ledger_add_row(ledger, &found->point);
        ledger->underflow |= found->underflow;
        if (is_open(found->outcome))
            mx_ledger_report_open(ledger, size,
                                  (mx_open_subset){found->point.index, found->bound,
                                                   found->outcome == MX_BOUND_STUCK, reports[i].best});
    }
    return MX_OK;
}

/* The master's answer, on every rank. */
static bool agree(const mx_team *team, bool answer) {
    mx_bytes blob = {0};
    mx_bytes_append(&blob, &answer, sizeof answer);
    mx_team_share(team, MX_OK, &blob);
    memcpy(&answer, blob.data, sizeof answer);
    mx_bytes_free(&blob);
    return answer;
}

/* A job whose last subset was cut short by a stop still counts as done, so the stop is looked for again. */
static mx_code check_for_stop(const mx_team *team, double time_limit, mx_error *error) {
    mx_code code = MX_OK;
    if (mx_team_signalled())
        code = mx_fail(error, MX_STOPPED_EARLY, "stopped by a signal");
    else if (team->rank == 0 && time_limit > 0 && mx_clock_seconds() - team->started >= time_limit)
        code = mx_fail(error, MX_STOPPED_EARLY, "stopped at the time limit");
    return mx_team_agree(team, code, error);
}

static mx_code prove_size(const mx_team *team, proof_job *context, int size, double time_limit,
                          mx_error *error) {
    bool master = team->rank == 0;
    bool few = mx_subset_count(context->study, size) <= MOST_SHALLOW_SUBSETS;
    size_t first = time_limit > 0 && few ? SHALLOW_PASS : FIRST_FULL_PASS;
    for (size_t pass = first; agree(team, master && mx_ledger_has_work(context->ledger, size));
         pass += pass + 1 < MX_COUNT_OF(BUDGETS)) {
        mx_code code = check_for_stop(team, time_limit, error);
        if (code != MX_OK)
            return code;
        char activity[32];
        snprintf(activity, sizeof activity, "size %d: %s", size, pass == first ? "examined" : "re-examined");
        context->budget = BUDGETS[pass]; /* workers get it from the master */
        mx_job job = {.context = context,
                      .solve = close_chunk,
                      .brief = brief,
                      .collect = collect,
                      .most_per_chunk = pass > FIRST_FULL_PASS ? 1 : 0,
                      .longest_chunk = 1,
                      .time_limit = time_limit,
                      .activity = activity};
        if (master)
            job.todo[size] = mx_ledger_begin_pass(context->ledger, size);
        code = mx_job_run(team, &job, error);
        if (master)
            mx_ledger_end_pass(context->ledger, size, job.todo[size]);
        if (code != MX_OK)
            return code;
    }
    return MX_OK;
}

mx_code mx_prove(const mx_team *team, const mx_study *study, mx_verifier *verifier, mx_ledger *ledger,
                 double time_limit, mx_error *error) {
    proof_job context = {.study = study, .verifier = verifier, .ledger = ledger};
    mx_code code = MX_OK;
    for (int size = study->min_size; size <= study->max_size && code == MX_OK; size++)
        code = prove_size(team, &context, size, time_limit, error);
    return code;
}
