#include "enumerate/schedule/schedule.h"

#include <math.h>

static const double SHORTEST_CHUNK_SECONDS = 0.05, LONGEST_CHUNK_SECONDS = 2;
static const double CHUNKS_PER_SECOND = 4000; /* from all ranks together */
static const double GROWTH = 4, OVERRUN = 2;  /* times the largest chunk so far; times the expected seconds */
static const double DECAY = 0.5; /* of a chunk's weight in the cost, with each round of the ranks */
static const double FINAL_ROUNDS = 5, FINAL_SHRINKAGE = 8; /* the last chunks: per rank; how much shorter */
static const double DEARER_PER_SIZE = 2;

mx_schedule mx_schedule_create(mx_ranges *todo, int rank_count, uint64_t most_per_chunk,
                               double longest_chunk) {
    double seconds =
        fmin(fmax(rank_count / CHUNKS_PER_SECOND, SHORTEST_CHUNK_SECONDS), LONGEST_CHUNK_SECONDS);
    mx_schedule schedule = {.todo = todo,
                            .most_per_chunk = most_per_chunk ? most_per_chunk : UINT64_MAX / 4,
                            .grain = 1,
                            .chunk_seconds = longest_chunk > 0 ? fmin(seconds, longest_chunk) : seconds,
                            .rank_count = rank_count};
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        schedule.remaining += mx_ranges_total(&todo[size]);
    return schedule;
}

/* Until a size has a cost of its own, it is guessed from a smaller one's. */
static double known_seconds(const mx_schedule *schedule, int size) {
    const mx_cost *cost = &schedule->costs[size];
    if (cost->largest == 0 && size > 0)
        return DEARER_PER_SIZE * known_seconds(schedule, size - 1);
    return fmax(cost->seconds, 1e-9) / fmax(cost->subsets, 1);
}

/* The first chunks to come back are the cheapest, so they cannot lower the guess. */
static double subset_seconds(const mx_schedule *schedule, int size) {
    bool early = size > 0 && schedule->costs[size].chunks < (uint64_t)schedule->rank_count / 2;
    return fmax(known_seconds(schedule, size),
                early ? DEARER_PER_SIZE * known_seconds(schedule, size - 1) : 0);
}

/* Shorter chunks than the last ones would leave many ranks waiting for the master, so a size begins with
 * those, once enough has been done to judge their length. */
static uint64_t chunk_length(const mx_schedule *schedule, int size, uint64_t begin) {
    const mx_cost *cost = &schedule->costs[size];
    double usual = schedule->chunk_seconds / subset_seconds(schedule, size), least = usual / FINAL_SHRINKAGE;
    /* What was given back is dearer than the average, and at the end other ranks are idle. */
    if (begin < cost->handed_out)
        least = fmin(least, schedule->chunk_seconds / FINAL_SHRINKAGE / OVERRUN / cost->overrun_seconds);
    double fair = (double)schedule->remaining / (FINAL_ROUNDS * schedule->rank_count);
    double length = fmin(fmin(usual, fair), GROWTH * (double)cost->largest);
    length = fmax(length, fmin(least, GROWTH * (double)schedule->done));
    return (uint64_t)fmax(fmin(length, (double)schedule->most_per_chunk), 1);
}

mx_range mx_schedule_take(mx_schedule *schedule, int *size, double *seconds) {
    for (*size = 0; schedule->todo[*size].count == 0;)
        ++*size;
    uint64_t begin = schedule->todo[*size].items[0].begin,
             last = begin + chunk_length(schedule, *size, begin) - 1;
    mx_range chunk =
        mx_ranges_take(&schedule->todo[*size], (last / schedule->grain + 1) * schedule->grain - begin);
    schedule->remaining -= schedule->last_length = chunk.end - chunk.begin;
    if (chunk.end > schedule->costs[*size].handed_out)
        schedule->costs[*size].handed_out = chunk.end;
    double expected = (double)(chunk.end - chunk.begin) * subset_seconds(schedule, *size);
    *seconds = fmax(OVERRUN * expected, schedule->chunk_seconds / FINAL_SHRINKAGE);
    return chunk;
}

void mx_schedule_settle(mx_schedule *schedule, int size, mx_range chunk, uint64_t reached, double seconds) {
    mx_cost *cost = &schedule->costs[size];
    uint64_t done = reached - chunk.begin;
    double decay = pow(DECAY, 1.0 / schedule->rank_count);
    cost->seconds = decay * cost->seconds + seconds;
    cost->subsets = decay * cost->subsets + (double)done;
    cost->chunks++;
    schedule->done += done;
    if (reached < chunk.end && done > 0)
        cost->overrun_seconds = seconds / (double)done;
    if (done > cost->largest)
        cost->largest = done;
    mx_ranges_add(&schedule->todo[size], reached, chunk.end);
    schedule->remaining += chunk.end - reached;
}
