/* The hard subsets of a proof, whose branch and bound goes on in slices on any rank. A slice takes some of a
 * subset's open pieces, and returns those that its budget leaves. The subset is closed when none is left.
 *
 *     mx_pool_add(pool, subset);                         at any time
 *     while (mx_pool_waiting(pool) > 0, or slices are out) {
 *         mx_pool_take(pool, rank_count, &slice);        on the master, any number at once
 *         mx_slice_close(verifier, ..., &report);        on any rank
 *         if (mx_pool_collect(pool, report, size, &stuck))   on the master, in any order
 *             keep `stuck`;
 *     }
 *
 * A piece has lost the points that do not reach the target of its time, so targets must never fall back. */
#ifndef MX_ENUMERATE_PROOF_POOL_H
#define MX_ENUMERATE_PROOF_POOL_H

#include "core/base/bytes.h"
#include "nlp/bounds/verifier.h"

typedef struct {
    uint64_t index;
    int size;
    bool stuck; /* more work will not help, unless the best value moves on from `best_at_time` */
    double bound, best_at_time;
} mx_open_subset;

/* Its pieces follow it. Without any it is of the whole subset. */
typedef struct {
    uint64_t number, index;
    int size;
    bool depth_first;
    uint64_t budget, boxes_before;
} mx_slice;

/* The pieces that are left follow it. */
typedef struct {
    uint64_t number, boxes;
    int size;
    mx_bound_outcome outcome;
    double bound, best; /* as in mx_bound_result, and the value that the target was for */
} mx_slice_report;

/* Appends the report. The task's budget and handover come from the slice. */
mx_bound_result mx_slice_close(mx_verifier *verifier, const mx_study *study, const mx_slice *slice,
                               size_t slice_bytes, mx_verifier_task task, mx_bytes *report);

typedef struct mx_pool mx_pool;

/* The study must outlive it. */
mx_pool *mx_pool_create(const mx_study *study);
void mx_pool_free(mx_pool *pool);

/* Its proof starts afresh, and keeps the bound. It must not be in the pool already. */
void mx_pool_add(mx_pool *pool, mx_open_subset subset);
/* Its subsets of one size. */
size_t mx_pool_count(const mx_pool *pool, int size);

/* How many slices could be handed out now, at most. */
size_t mx_pool_waiting(const mx_pool *pool);
/* The subset's size in the next slice, which is the smallest that is waiting; above MX_MAX_SIZE for none. */
int mx_pool_next_size(const mx_pool *pool);
void mx_pool_take(mx_pool *pool, int rank_count, mx_bytes *slice);
/* True if a subset has left the pool as stuck. A closed one leaves in silence. */
bool mx_pool_collect(mx_pool *pool, const mx_slice_report *report, size_t report_bytes,
                     mx_open_subset *stuck);

/* Appends an mx_open_subset for each, with its bound as of now. */
void mx_pool_list(const mx_pool *pool, mx_bytes *subsets);

/* Slices that are out are saved as waiting. */
void mx_pool_save(const mx_pool *pool, mx_bytes *state);
/* A new pool, or NULL if the bytes are not one's. Pieces of another release are dropped, and their subsets
 * start afresh. */
mx_pool *mx_pool_restore(const mx_study *study, const unsigned char *state, size_t size);

#endif
