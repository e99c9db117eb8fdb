/* What passes between the master and a worker. There is no collective call, since one frozen rank would hold
 * up all. A worker takes its messages in order, and answers each roll call and each order exactly once, in
 * that order, even after a stop. */
#ifndef MX_MPI_DISPATCH_MESSAGES_H
#define MX_MPI_DISPATCH_MESSAGES_H

#include "mpi/job.h"

typedef enum {
    MX_TAG_ANSWER = 1, /* all that a worker sends */
    MX_TAG_SHARE,      /* a blob, then a code */
    MX_TAG_ROLL_CALL,
    MX_TAG_ORDER,
    MX_TAG_STOP,
    MX_TAG_END, /* the outcome of the job */
} mx_tag;

/* A worker holds one chunk in reserve, so that it need not wait for a busy master. */
enum { MX_CHUNKS_IN_HAND = 2 };

/* It follows the bytes of its task, if it has one. */
typedef struct {
    double seconds; /* after which the turn is over */
    mx_chunk chunk;
} mx_order;

/* It follows the job's bytes, or the message of a failure. */
typedef struct {
    uint64_t reached;
    double seconds;
    mx_code code;
    bool signalled;
} mx_chunk_report;

mx_order mx_order_read(const mx_bytes *message);
mx_chunk_report mx_chunk_report_read(const mx_bytes *message);

/* Carries out an order on this rank, and replaces `message` by the result and its report. Meanwhile `poll`
 * is called every few milliseconds to deal with other ranks, and returns whether the job is stopping. */
void mx_turn_take(const mx_job *job, const mx_bytes *order, bool (*poll)(void *context), void *context,
                  mx_bytes *message);

mx_code mx_worker_run(const mx_job *job);

#endif
