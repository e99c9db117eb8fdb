#include <math.h>

#include "enumerate/schedule/schedule.h"
#include "tests/support/check.h"

enum { MOST_RANKS = 1024, STRETCH = 20011 };

/* One stretch of subsets in four is nearly free, and one twice as dear. Returns how far the turn gets. */
static uint64_t solve(mx_range chunk, double subset_seconds, double turn, double *seconds) {
    static const double weights[] = {1, 0.01, 1.99, 1};
    uint64_t reached = chunk.begin;
    for (*seconds = 0; reached < chunk.end && *seconds < turn;) {
        double each = subset_seconds * weights[reached / STRETCH % 4];
        double count = fmin((double)(STRETCH - reached % STRETCH), (double)(chunk.end - reached));
        count = fmin(count, ceil((turn - *seconds) / each));
        reached += (uint64_t)count;
        *seconds += count * each;
    }
    return reached;
}

/* Each chunk goes to the rank that is free first. */
static void assert_even(int ranks, double subset_seconds, double run_seconds) {
    uint64_t subsets = (uint64_t)(ranks * run_seconds / subset_seconds), solved = 0;
    mx_ranges todo[MX_MAX_SIZE + 1] = {0};
    mx_ranges_add(&todo[1], 0, subsets);
    mx_schedule schedule = mx_schedule_create(todo, ranks, 0, 0);
    double busy[MOST_RANKS] = {0}, sum = 0, end = 0, chunks = 0;
    while (schedule.remaining > 0) {
        int size, first = 0;
        for (int rank = 1; rank < ranks; rank++)
            first = busy[rank] < busy[first] ? rank : first;
        double turn, seconds;
        mx_range chunk = mx_schedule_take(&schedule, &size, &turn);
        uint64_t reached = solve(chunk, subset_seconds, turn, &seconds);
        mx_schedule_settle(&schedule, size, chunk, reached, seconds);
        solved += reached - chunk.begin;
        sum += seconds;
        chunks++;
        end = fmax(end, busy[first] += seconds);
    }
    assert_int_equal(solved, subsets);
    assert_true(sum / (ranks * end) > 0.95 && chunks / end < 20000);
    mx_ranges_free(&todo[1]);
}

static void ranks_end_together_in_few_chunks_though_costs_are_uneven(void **state) {
    (void)state;
    assert_even(4, 1e-3, 5);
    assert_even(100, 2e-5, 10);
    assert_even(100, 1, 100);
    assert_even(MOST_RANKS, 2e-5, 20);
    assert_even(MOST_RANKS, 1e-3, 20);
}

/* Answers come in the order of their chunks, and each earns its rank the next. */
static void many_ranks_need_few_chunks_to_begin_and_those_keep_to_the_grain(void **state) {
    (void)state;
    enum { RANKS = 256, GRAIN = 4, MOST_CHUNKS = 8 * RANKS };
    const uint64_t counts[] = {0, 100, 4950, 161700, 3921225};
    mx_ranges todo[MX_MAX_SIZE + 1] = {0};
    for (int size = 1; size <= 4; size++)
        mx_ranges_add(&todo[size], 0, counts[size]);
    mx_schedule schedule = mx_schedule_create(todo, RANKS, 0, 0);
    schedule.grain = GRAIN;
    mx_range chunks[RANKS];
    int sizes[RANKS];
    double turn;
    for (int taken = 0; taken < MOST_CHUNKS; taken++) {
        mx_range *chunk = &chunks[taken % RANKS];
        int *size = &sizes[taken % RANKS];
        if (taken >= RANKS)
            mx_schedule_settle(&schedule, *size, *chunk, chunk->end,
                               3e-5 * (double)(chunk->end - chunk->begin));
        *chunk = mx_schedule_take(&schedule, size, &turn);
        assert_true(chunk->end % GRAIN == 0 || chunk->end == counts[*size]);
    }
    assert_true(schedule.remaining < counts[4] * 3 / 4);
    for (int size = 1; size <= 4; size++)
        mx_ranges_free(&todo[size]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranks_end_together_in_few_chunks_though_costs_are_uneven),
        cmocka_unit_test(many_ranks_need_few_chunks_to_begin_and_those_keep_to_the_grain)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
