/* Work on ranges of subsets, which the master hands out on demand: smaller sizes and lower indices first, in
 * chunks that it sizes by their measured cost. Or work that arises as it is done, in tasks that the job
 * makes. On a few ranks the master solves too. The work of a silent rank goes to others as well, so a chunk
 * may be solved twice; it is collected once. */
#ifndef MX_MPI_JOB_H
#define MX_MPI_JOB_H

#include "core/study.h"
#include "enumerate/schedule/ranges.h"
#include "mpi/team.h"

enum { MX_BRIEF_CAPACITY = 128 };

typedef struct {
    int size;
    uint64_t begin, end; /* never empty when handed out */
    union {
        unsigned char bytes[MX_BRIEF_CAPACITY];
        double numbers[MX_BRIEF_CAPACITY / sizeof(double)];
    } brief; /* the job's own, such as an incumbent */

    /* In a job of tasks, which has no use for the rest. Aligned for any type, and valid during `solve`. */
    const void *task;
    size_t task_size;
} mx_chunk;

/* One rank's turn at one chunk. Both questions are cheap. The master serves the workers while they are asked,
 * so there `brief`, `collect` and `tick` may run inside them: ask at least every few milliseconds. */
typedef struct mx_turn mx_turn;
/* For use between subsets: the chunk has run long, or the job is stopping. The rest is handed out again. */
bool mx_turn_is_over(mx_turn *turn);
/* For use inside a long subset: the job is stopping. */
bool mx_turn_must_stop(mx_turn *turn);
/* A clock that stands still while the master serves the workers. */
double mx_turn_seconds(const mx_turn *turn);

typedef struct {
    mx_chunk chunk; /* cut to the subsets that were done */
    int rank;
    double seconds;
    const unsigned char *bytes; /* aligned for any type, and valid during the call */
    size_t byte_count;
} mx_chunk_result;

typedef struct {
    void *context;

    /* On any rank. Does subsets from chunk->begin, at least one unless the job is stopping, appends to
     * `result`, and lowers chunk->end if it leaves some undone. A failure ends the job with its code and
     * message. */
    mx_code (*solve)(void *context, mx_chunk *chunk, mx_turn *turn, mx_bytes *result, mx_error *error);

    /* The rest is read on the master only. */
    void (*brief)(void *context, mx_chunk *chunk); /* fills chunk->brief; optional */
    /* In any order. Skipped when no subset was done and no byte written. */
    mx_code (*collect)(void *context, const mx_chunk_result *result, mx_error *error);
    mx_code (*tick)(void *context, mx_error *error); /* called often; optional */

    /* Indexed by size. What is undone when the job stops is left here, and the caller frees it. */
    mx_ranges todo[MX_MAX_SIZE + 1];
    uint64_t most_per_chunk; /* subsets; 0 for no limit */
    uint64_t grain;          /* chunks end at its multiples; 0 for 1 */
    double longest_chunk;    /* seconds to aim for at most; 0 for no limit */
    double time_limit;       /* seconds since mx_team_join; 0 for none. One chunk is always begun. */

    const char *activity, *noun; /* for progress, as in "solved 10 of 90 subsets"; NULL for none */
    uint64_t done_before;        /* subsets that count as progress already */

    /* In place of `todo`: how many tasks could be handed out now, and the call that appends one. Each must
     * write a result, even after a stop. The job ends when no task is waiting and none is out. A job that
     * stops may never collect the tasks of a silent rank. */
    size_t (*count_waiting)(void *context);
    void (*take)(void *context, mx_bytes *task);
    char *(*describe)(void *context); /* a new string, for a line of progress in place of `activity` */
} mx_job;

/* When to write a checkpoint. */
typedef struct {
    double seconds, saved_at; /* the interval, and a reading of mx_clock_seconds */
    bool saved_since_signal;
} mx_checkpoint_timer;

/* True after the interval, and at once after a signal: a rank may be dead, and SIGKILL near. */
bool mx_checkpoint_is_due(mx_checkpoint_timer *timer);

/* Returns the same on every rank: MX_OK when all is done, MX_STOPPED_EARLY after the time limit or a signal
 * to any rank, or the first failure. The message, which for a stop is its cause, is set on the master. */
mx_code mx_job_run(const mx_team *team, mx_job *job, mx_error *error);

#endif
