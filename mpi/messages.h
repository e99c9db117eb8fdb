/* What passes between the master and a worker. Every chunk that is ordered gets exactly one report, even
 * after a stop, so no message is left over when a job ends. */
#ifndef MX_MPI_MESSAGES_H
#define MX_MPI_MESSAGES_H

#include "mpi/job.h"

enum { MX_TAG_ORDER = 1, MX_TAG_REPORT = 2 };

/* A worker holds one chunk in reserve, so that it need not wait for a busy master. */
enum { MX_CHUNKS_IN_HAND = 2 };

/* It follows the bytes of its task, if it has one. */
typedef struct {
    enum { MX_ORDER_SOLVE, MX_ORDER_STOP, MX_ORDER_END } kind;
    mx_code outcome; /* of the job, at its end */
    double seconds;  /* after which the turn is over */
    mx_chunk chunk;
} mx_order;

/* It follows the job's bytes, or the message of a failure. */
typedef struct {
    mx_chunk chunk; /* as ordered */
    uint64_t reached;
    double seconds;
    mx_code code;
    bool signalled;
} mx_chunk_report;

/* Carries out an order on this rank, and replaces `message` by the result and its report. Meanwhile `poll`
 * is called every few milliseconds to deal with other ranks, and returns whether the job is stopping. */
void mx_turn_take(const mx_job *job, const mx_bytes *order, bool (*poll)(void *context), void *context,
                  mx_bytes *message);

mx_code mx_worker_run(const mx_job *job);

#endif
