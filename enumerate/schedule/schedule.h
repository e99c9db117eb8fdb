/* Cuts the work that is left into chunks. A chunk should take long enough to keep the master's load light,
 * and chunks shrink towards the end so that all ranks finish together. */
#ifndef MX_ENUMERATE_SCHEDULE_SCHEDULE_H
#define MX_ENUMERATE_SCHEDULE_SCHEDULE_H

#include "core/study.h"
#include "enumerate/schedule/ranges.h"

typedef struct {
    double seconds, subsets;  /* recent work, with older chunks fading */
    uint64_t chunks, largest; /* done so far */
    uint64_t handed_out;      /* the end of the furthest chunk */
    double overrun_seconds;   /* of a subset, in the last chunk that was cut short */
} mx_cost;

typedef struct {
    mx_ranges *todo;    /* the caller's, indexed by size */
    uint64_t remaining; /* in todo */
    uint64_t done, last_length, most_per_chunk;
    uint64_t grain; /* chunks end at its multiples; the caller may raise it from 1 */
    double chunk_seconds;
    int rank_count;
    mx_cost costs[MX_MAX_SIZE + 1];
} mx_schedule;

/* A limit of 0 is no limit. */
mx_schedule mx_schedule_create(mx_ranges *todo, int rank_count, uint64_t most_per_chunk,
                               double longest_chunk);

/* Some work must remain. After *seconds the chunk has been misjudged, and its rest should be given back. */
mx_range mx_schedule_take(mx_schedule *schedule, int *size, double *seconds);

/* Notes that a chunk was done up to `reached` in so many seconds, and takes back the rest. */
void mx_schedule_settle(mx_schedule *schedule, int size, mx_range chunk, uint64_t reached, double seconds);

#endif
