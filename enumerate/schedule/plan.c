#include "enumerate/schedule/plan.h"

#include "enumerate/ranking/best.h"
#include "enumerate/ranking/distinct.h"
#include "enumerate/subsets/subset.h"

/* These two fix which subsets a shard has, so they are part of the results format. */
enum { BLOCKS_PER_SHARD = 256, LARGEST_BLOCK = 4096 };

mx_share mx_plan_share(const mx_plan *plan, const mx_study *study, int size) {
    mx_share share = {.shard = (uint64_t)plan->shard, .shard_count = (uint64_t)plan->shard_count};
    uint64_t subsets = size < study->min_size || size > study->max_size ? 0 : mx_subset_count(study, size);
    uint64_t block = subsets / share.shard_count / BLOCKS_PER_SHARD;
    share.block = block < 1 ? 1 : block > LARGEST_BLOCK ? LARGEST_BLOCK : block;

    uint64_t round = share.block * share.shard_count, start = share.block * share.shard;
    uint64_t in_last_round = subsets % round > start ? subsets % round - start : 0;
    share.count = subsets / round * share.block + (in_last_round < share.block ? in_last_round : share.block);
    return share;
}

uint64_t mx_share_index(const mx_share *share, uint64_t position) {
    if (share->shard_count == 1)
        return position;
    return (position / share->block * share->shard_count + share->shard) * share->block +
           position % share->block;
}

bool mx_share_position(const mx_share *share, uint64_t index, uint64_t *position) {
    uint64_t block = index / share->block;
    *position = block / share->shard_count * share->block + index % share->block;
    return block % share->shard_count == share->shard && *position < share->count;
}

/* Each refined row may drop out of the best, and let in one that was just outside. */
uint64_t mx_plan_candidates(const mx_plan *plan) {
    return plan->keep + (plan->method == MX_METHOD_SCREEN ? MX_REFINED_COUNT : 0);
}

/* Refining moves the last digits of a gain, so a screen holds the rows just below the threshold too. */
double mx_plan_min_gain(const mx_plan *plan) {
    return MX_DEFAULT_MIN_GAIN - (plan->method == MX_METHOD_SCREEN ? 10 * MX_TIE_TOLERANCE : 0);
}
