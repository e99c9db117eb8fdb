/* A made-up job for test_job.py: trial_job SCENARIO. Each rank ends by printing its code, and the master what
 * it collected. The result of a subset is its index, padded so that reports are too long to be sent at once.
 */
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "mpi/job.h"

enum { SUBSETS = 3000, PADDED_WORDS = 200 };

typedef struct {
    const char *scenario;
    mx_team team;
    bool acted;
    int times_collected[SUBSETS];
    int wrong_results;
    int waiting[SUBSETS], waiting_count; /* in a job of tasks */
} trial;

static bool is_due(trial *self, const char *scenario, int rank) {
    bool due = strcmp(self->scenario, scenario) == 0 && self->team.rank == rank && !self->acted;
    self->acted |= due;
    return due;
}

static void pause_briefly(void) {
    nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
}

static void brief(void *context, mx_chunk *chunk) {
    (void)context;
    chunk->brief.numbers[0] = (double)chunk->begin;
}

static mx_code solve(void *context, mx_chunk *chunk, mx_turn *turn, mx_bytes *result, mx_error *error) {
    trial *self = context;
    int last_rank = self->team.size - 1;
    if (chunk->brief.numbers[0] != (double)chunk->begin)
        return mx_fail(error, MX_RUNTIME_FAILURE, "the brief was lost");
    if (is_due(self, "solve-fails", last_rank))
        return mx_fail(error, MX_RUNTIME_FAILURE, "solving failed");
    if (is_due(self, "signal", last_rank))
        raise(SIGUSR1);
    if (is_due(self, "endless", last_rank)) {
        while (!mx_turn_must_stop(turn))
            pause_briefly();
        chunk->end = chunk->begin;
        return MX_OK;
    }
    uint64_t index = chunk->begin;
    do {
        if (index >= SUBSETS - 300) /* a dear stretch, met with chunks sized for a cheap one */
            pause_briefly();
        mx_bytes_append(result, (uint64_t[PADDED_WORDS]){index}, sizeof(uint64_t[PADDED_WORDS]));
    } while (++index < chunk->end && !mx_turn_is_over(turn));
    chunk->end = index;
    return MX_OK;
}

static mx_code collect(void *context, const mx_chunk_result *result, mx_error *error) {
    trial *self = context;
    if (result->chunk.begin > 100 && is_due(self, "collect-fails", 0))
        return mx_fail(error, MX_RUNTIME_FAILURE, "collecting failed");
    const uint64_t *words = (const uint64_t *)result->bytes;
    for (uint64_t index = result->chunk.begin; index < result->chunk.end; index++, words += PADDED_WORDS) {
        self->times_collected[index]++;
        self->wrong_results += *words != index;
    }
    self->wrong_results += (const unsigned char *)words != result->bytes + result->byte_count;
    return MX_OK;
}

/* As tasks, the subsets form a binary tree: each arises when its parent is collected. They too are long. */
static size_t count_waiting(void *context) {
    return (size_t)((trial *)context)->waiting_count;
}

static void take(void *context, mx_bytes *task) {
    trial *self = context;
    int index = self->waiting[--self->waiting_count];
    for (int word = 0; word < 20 * PADDED_WORDS; word++)
        mx_bytes_append(task, &index, sizeof index);
}

static mx_code echo_task(void *context, mx_chunk *chunk, mx_turn *turn, mx_bytes *result, mx_error *error) {
    (void)context, (void)turn, (void)error;
    mx_bytes_append(result, chunk->task, chunk->task_size);
    return MX_OK;
}

static mx_code collect_task(void *context, const mx_chunk_result *result, mx_error *error) {
    (void)error;
    trial *self = context;
    const int *words = (const int *)result->bytes;
    self->wrong_results +=
        result->byte_count != 20 * sizeof(int[PADDED_WORDS]) || words[20 * PADDED_WORDS - 1] != *words;
    self->times_collected[*words]++;
    for (int child = 2 * *words + 1; child <= 2 * *words + 2 && child < SUBSETS; child++)
        self->waiting[self->waiting_count++] = child;
    return MX_OK;
}

static void print_tally(const trial *self, const mx_ranges *todo) {
    int once = 0;
    for (int index = 0; index < SUBSETS; index++)
        once += self->times_collected[index] == 1;
    printf("once %d left %" PRIu64 " wrong %d\n", once, mx_ranges_total(todo), self->wrong_results);
}

int main(int argc, char **argv) {
    trial self = {.scenario = argc > 1 ? argv[1] : "", .team = mx_team_join()};
    mx_error error = {{0}};
    mx_job job = {.context = &self, .solve = solve, .brief = brief, .collect = collect};
    job.time_limit = strcmp(self.scenario, "endless") == 0 ? 0.5 : 0;
    self.team.master_solves = !strstr(self.scenario, "master-only-serves");
    self.waiting_count = 1;
    if (strstr(self.scenario, "tasks"))
        job =
            (mx_job){&self, echo_task, .collect = collect_task, .count_waiting = count_waiting, .take = take};
    else
        mx_ranges_add(&job.todo[2], 0, SUBSETS);

    bool ready = !is_due(&self, "setup-fails", self.team.size - 1);
    mx_code code =
        mx_team_agree(&self.team, ready ? MX_OK : mx_fail(&error, MX_BAD_INPUT, "set-up failed"), &error);
    if (code == MX_OK)
        code = mx_job_run(&self.team, &job, &error);
    printf("code %d\n", (int)code);
    if (self.team.rank == 0)
        print_tally(&self, &job.todo[2]);
    mx_ranges_free(&job.todo[2]);
    code = mx_team_leave(&self.team, code, &error);
    if (code != MX_OK)
        printf("message %s\n", error.message);
    return EXIT_SUCCESS;
}
