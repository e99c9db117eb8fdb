#include "enumerate/schedule/plan.h"

/* These two fix which rows a shard has, so they are part of the results format. */
enum { BLOCKS_PER_SHARD = 256, LARGEST_BLOCK = 4096 };

mx_share mx_plan_share(const mx_plan *plan, const mx_space *space, int size) {
    mx_share share = {.shard = (uint64_t)plan->shard, .shard_count = (uint64_t)plan->shard_count};
    uint64_t rows = space->layouts[size].count, block = rows / share.shard_count / BLOCKS_PER_SHARD;
    block = (block > LARGEST_BLOCK ? LARGEST_BLOCK : block) / space->grain * space->grain;
    share.block = block ? block : space->grain;

    uint64_t round = share.block * share.shard_count, start = share.block * share.shard;
    uint64_t in_last_round = rows % round > start ? rows % round - start : 0;
    share.count = rows / round * share.block + (in_last_round < share.block ? in_last_round : share.block);
    return share;
}

uint64_t mx_share_index(const mx_share *share, uint64_t position) {
    if (share->shard_count == 1)
        return position;
    return (position / share->block * share->shard_count + share->shard) * share->block +
           position % share->block;
}

uint64_t mx_share_run(const mx_share *share, uint64_t position, uint64_t end) {
    uint64_t in_block = share->shard_count == 1 ? UINT64_MAX : share->block - position % share->block;
    return end - position < in_block ? end - position : in_block;
}

bool mx_share_position(const mx_share *share, uint64_t index, uint64_t *position) {
    *position = index;
    if (share->shard_count == 1)
        return index < share->count;
    uint64_t block = index / share->block;
    *position = block / share->shard_count * share->block + index % share->block;
    return block % share->shard_count == share->shard && *position < share->count;
}

/* Each refined row may drop out of the best, and let in one that was just outside. */
uint64_t mx_plan_candidates(const mx_plan *plan) {
    return plan->keep + (plan->method == MX_METHOD_SCREEN ? MX_REFINED_COUNT : 0);
}
