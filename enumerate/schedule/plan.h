/* How a run treats a study, and which subsets are a shard's. Shards take blocks of consecutive subsets in
 * turn, which mixes cheap and costly ones. A subset's position is its place among its shard's subsets of that
 * size; in a run without shards, that is its index. */
#ifndef MX_ENUMERATE_SCHEDULE_PLAN_H
#define MX_ENUMERATE_SCHEDULE_PLAN_H

#include "core/record.h"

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

mx_share mx_plan_share(const mx_plan *plan, const mx_study *study, int size);
uint64_t mx_share_index(const mx_share *share, uint64_t position);
/* False if the subset is another shard's. */
bool mx_share_position(const mx_share *share, uint64_t index, uint64_t *position);

/* How many rows of a size an unfinished run with `keep` must hold for the final ones to be right. */
uint64_t mx_plan_candidates(const mx_plan *plan);
/* The gain above which it must hold distinct rows. */
double mx_plan_min_gain(const mx_plan *plan);

#endif
