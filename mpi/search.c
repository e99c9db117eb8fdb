#include "mpi/search.h"

#include <stdlib.h>

#include "core/base/clock.h"
#include "io/output/proofs/series_summary.h"
#include "io/results/file/search_file.h"

static void leave_restriction(mx_search *search) {
    mx_frontier_free(search->frontier);
    mx_explorer_free(search->explorer);
    free(search->restricted.solvents);
}

static void enter_restriction(mx_search *search, const mx_restriction *restriction) {
    leave_restriction(search);
    search->restriction = *restriction;
    search->restricted = mx_restriction_apply(restriction, search->study);
    search->explorer = mx_explorer_create(&search->restricted);
}

void mx_search_free(mx_search *search) {
    leave_restriction(search);
    mx_series_free(&search->series);
}

/* Brings the series up to date with the frontier. */
static void take_stock(mx_search *search) {
    mx_search_answer answer = mx_frontier_answer(search->frontier);
    answer.seconds = mx_clock_seconds() - search->origin;
    mx_series_update(&search->series, search->study, &search->restriction, &answer);
    search->is_over = mx_series_search_is_over(&search->series);
}

static void open_frontier(mx_search *search) {
    mx_restriction restriction = mx_series_restriction(&search->series, search->study);
    restriction.number = search->restriction.number + 1;
    enter_restriction(search, &restriction);
    search->frontier = mx_frontier_create(&search->restricted, search->gap,
                                          mx_explorer_entry_size(search->explorer), search->rank_count);
}

/* The master serves the workers while it explores, and must not lose its explorer meanwhile. */
static void advance_if_due(mx_search *search) {
    while (search->is_over && search->tasks_out == 0 && !search->is_exploring &&
           mx_series_advance(&search->series, search->study)) {
        search->origin = mx_clock_seconds();
        open_frontier(search);
        mx_search_answer start = mx_series_head_start(&search->series, &search->restricted, search->gap);
        mx_frontier_start_from(search->frontier, &start);
        take_stock(search);
    }
}

bool mx_search_begin(mx_search *search, const mx_bytes *state) {
    open_frontier(search);
    if (!state)
        return true;
    const mx_search_answer *saved = &search->series.current.answer;
    bool is_whole = mx_frontier_restore(search->frontier, saved, state);
    search->origin -= saved->seconds;
    take_stock(search);
    advance_if_due(search);
    return is_whole;
}

mx_series mx_search_outcome(mx_search *search) {
    take_stock(search);
    return mx_series_outcome(&search->series, search->study);
}

mx_code mx_search_save(mx_search *search, mx_error *error) {
    mx_folder *folder = search->folder;
    if (!folder)
        return MX_OK;
    mx_series outcome = mx_search_outcome(search);
    mx_bytes state = {0};
    mx_frontier_save(search->frontier, &state);
    const char *path = outcome.finished ? mx_lock_output(folder->lock) : mx_folder_partial(folder);
    mx_code code = mx_search_file_write(folder->lock, path, search->study, &search->series, &state, error);
    if (code == MX_OK && outcome.finished)
        mx_folder_clear(folder);
    mx_bytes_free(&state);
    mx_series_free(&outcome);
    search->checkpoints.saved_at = mx_clock_seconds();
    return code;
}

static bool must_stop(void *turn) {
    return mx_turn_must_stop(turn);
}

static mx_code explore(void *context, mx_chunk *chunk, mx_turn *turn, mx_bytes *report, mx_error *error) {
    (void)error;
    mx_search *search = context;
    size_t size = chunk->task_size;
    mx_restriction restriction = mx_restriction_detach(chunk->task, &size);
    if (restriction.number != search->restriction.number)
        enter_restriction(search, &restriction);
    search->is_exploring = true;
    mx_explorer_run(search->explorer, chunk->task, size, must_stop, turn, report);
    search->is_exploring = false;
    advance_if_due(search);
    return MX_OK;
}

static size_t count_waiting(void *context) {
    const mx_search *search = context;
    return search->is_over ? 0 : mx_frontier_waiting(search->frontier);
}

static void take(void *context, mx_bytes *task) {
    mx_search *search = context;
    mx_frontier_take(search->frontier, task);
    mx_restriction_append(&search->restriction, task);
    search->tasks_out++;
}

static mx_code collect(void *context, const mx_chunk_result *result, mx_error *error) {
    (void)error;
    mx_search *search = context;
    mx_frontier_collect(search->frontier, result->bytes, result->byte_count);
    search->tasks_out--;
    if (search->series.stage == MX_STAGE_PROBE || (search->tasks_out == 0 && count_waiting(search) == 0))
        take_stock(search);
    advance_if_due(search);
    return MX_OK;
}

static mx_code tick(void *context, mx_error *error) {
    mx_search *search = context;
    return mx_checkpoint_is_due(&search->checkpoints) ? mx_search_save(search, error) : MX_OK;
}

static char *describe(void *context) {
    mx_search *search = context;
    take_stock(search);
    return mx_series_progress(search->study, &search->series);
}

mx_code mx_search_run(const mx_team *team, mx_search *search, mx_error *error) {
    mx_job job = {.context = search,
                  .solve = explore,
                  .collect = collect,
                  .tick = tick,
                  .count_waiting = count_waiting,
                  .take = take,
                  .describe = describe,
                  .time_limit = search->time_limit};
    return mx_job_run(team, &job, error);
}
