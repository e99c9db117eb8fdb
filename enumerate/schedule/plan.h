/* How a run treats a space, and which rows are a shard's. Shards take blocks of consecutive indices in turn,
 * which mixes cheap and costly ones. A row's position is its place among its shard's rows of that size; in a
 * run without shards, that is its index. */
#ifndef MX_ENUMERATE_SCHEDULE_PLAN_H
#define MX_ENUMERATE_SCHEDULE_PLAN_H

#include "enumerate/rows/space.h"

/* With MX_METHOD_SCREEN, Ipopt solves this many of the best of each size again. It is more than the 100
 * promised because the last digits may then reorder them. */
enum { MX_REFINED_COUNT = 128 };

typedef struct {
    mx_method method;
    uint64_t keep;          /* optimal rows per size; 0 for all rows */
    int shard, shard_count; /* 0 and 1 without shards */
} mx_plan;

/* A shard's part in one size. */
typedef struct {
    uint64_t count; /* of positions */
    uint64_t block, shard, shard_count;
} mx_share;

mx_share mx_plan_share(const mx_plan *plan, const mx_space *space, int size);
uint64_t mx_share_index(const mx_share *share, uint64_t position);
/* How many positions from this one, and before the end, have consecutive indices. */
uint64_t mx_share_run(const mx_share *share, uint64_t position, uint64_t end);
/* False if the row is another shard's. */
bool mx_share_position(const mx_share *share, uint64_t index, uint64_t *position);

/* How many rows of a size an unfinished run with `keep` must hold for the final ones to be right. */
uint64_t mx_plan_candidates(const mx_plan *plan);

#endif
