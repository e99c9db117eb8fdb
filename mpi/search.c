#include "mpi/search.h"

#include "core/base/clock.h"
#include "io/output/proofs/search_summary.h"
#include "io/results/file/search_file.h"

mx_search_answer mx_search_answer_now(const mx_search *search) {
    mx_search_answer answer = mx_frontier_answer(search->frontier);
    answer.seconds = mx_clock_seconds() - search->origin;
    return answer;
}

mx_code mx_search_save(mx_search *search, mx_error *error) {
    mx_folder *folder = search->folder;
    if (!folder)
        return MX_OK;
    mx_search_answer answer = mx_search_answer_now(search);
    mx_bytes state = {0};
    mx_frontier_save(search->frontier, &state);
    const char *path = answer.finished ? mx_lock_output(folder->lock) : mx_folder_partial(folder);
    mx_code code = mx_search_file_write(folder->lock, path, search->study, &answer, &state, error);
    if (code == MX_OK && answer.finished)
        mx_folder_clear(folder);
    mx_bytes_free(&state);
    search->checkpoints.saved_at = mx_clock_seconds();
    return code;
}

static bool must_stop(void *turn) {
    return mx_turn_must_stop(turn);
}

static mx_code explore(void *context, mx_chunk *chunk, mx_turn *turn, mx_bytes *report, mx_error *error) {
    (void)error;
    const mx_search *search = context;
    mx_explorer_run(search->explorer, chunk->task, chunk->task_size, must_stop, turn, report);
    return MX_OK;
}

static size_t count_waiting(void *context) {
    return mx_frontier_waiting(((mx_search *)context)->frontier);
}

static void take(void *context, mx_bytes *task) {
    mx_frontier_take(((mx_search *)context)->frontier, task);
}

static mx_code collect(void *context, const mx_chunk_result *result, mx_error *error) {
    (void)error;
    mx_frontier_collect(((mx_search *)context)->frontier, result->bytes, result->byte_count);
    return MX_OK;
}

static mx_code tick(void *context, mx_error *error) {
    mx_search *search = context;
    return mx_checkpoint_is_due(&search->checkpoints) ? mx_search_save(search, error) : MX_OK;
}

static char *describe(void *context) {
    const mx_search *search = context;
    mx_search_answer answer = mx_frontier_answer(search->frontier);
    return mx_search_progress(search->study, &answer);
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
