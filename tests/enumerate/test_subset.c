#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/schedule/plan.h"
#include "enumerate/subsets/subset.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

static mx_study list_of(int count, int min_size, int max_size) {
    return (mx_study){.solvent_count = count,
                      .solvents = mx_allocate((size_t)count, sizeof(mx_solvent)),
                      .min_size = min_size,
                      .max_size = max_size};
}

/* With solvent 0 as the highest bit, descending masks are in lexicographic order. */
static bool subset_of_mask(const mx_study *study, unsigned mask, int *solvents) {
    bool has_required = true;
    for (int i = 0, filled = 0; i < study->solvent_count; i++) {
        bool member = mask >> (study->solvent_count - 1 - i) & 1;
        has_required &= member || !study->solvents[i].required;
        if (member)
            solvents[filled++] = i;
    }
    return has_required;
}

static void check_against_masks(const mx_study *study, int size) {
    size_t bytes = (size_t)size * sizeof(int);
    uint64_t count = 0, index;
    int expected[MX_MAX_SIZE], unranked[MX_MAX_SIZE], walked[MX_MAX_SIZE];
    for (unsigned mask = 1U << study->solvent_count; mask-- > 0;) {
        if (__builtin_popcount(mask) != size)
            continue;
        bool belongs = subset_of_mask(study, mask, expected);
        assert_int_equal(mx_subset_rank(study, size, expected, &index), belongs);
        if (!belongs)
            continue;
        assert_int_equal(index, count);
        mx_subset_unrank(study, size, count, unranked);
        assert_memory_equal(unranked, expected, bytes);
        if (count++ == 0)
            memcpy(walked, expected, bytes);
        else
            assert_true(mx_subset_next(study, size, walked));
        assert_memory_equal(walked, expected, bytes);
    }
    assert_int_equal(mx_subset_count(study, size), count);
    assert_true(count == 0 || !mx_subset_next(study, size, walked));
}

static void small_lists_match_brute_force(void **state) {
    (void)state;
    mx_random random = {1};
    for (int draw = 0; draw < 200; draw++) {
        mx_study study = list_of(1 + mx_random_below(&random, 11), 1, MX_MAX_SIZE);
        for (int required = mx_random_below(&random, 4); required > 0; required--)
            study.solvents[mx_random_below(&random, study.solvent_count)].required = true;
        for (int size = 1; size <= MX_MAX_SIZE; size++)
            check_against_masks(&study, size);
        mx_study_free(&study);
    }
}

static void indices_near_64_bits_round_trip(void **state) {
    (void)state;
    mx_random random = {2};
    mx_study study = list_of(967, 8, 8);
    uint64_t count = mx_subset_count(&study, 8), index;
    assert_true(count > UINT64_MAX / 100 * 99);
    for (int draw = 0; draw < 200; draw++) {
        uint64_t drawn = draw ? mx_random_bits(&random) % (count - 1) : count - 2;
        int solvents[8];
        mx_subset_unrank(&study, 8, drawn, solvents);
        assert_true(mx_subset_next(&study, 8, solvents));
        assert_true(mx_subset_rank(&study, 8, solvents, &index));
        assert_int_equal(index, drawn + 1);
    }
    mx_study_free(&study);
}

static void overflow_is_found_exactly(void **state) {
    (void)state;
    uint64_t value;
    assert_true(mx_binomial(67, 33, &value));
    assert_int_equal(value, UINT64_C(14226520737620288370));
    assert_false(mx_binomial(68, 34, &value));
    assert_false(mx_binomial(968, 8, &value));
    mx_study study = list_of(967, 8, 8);
    assert_true(mx_subset_total(&study, &value));
    study.min_size = 7;
    assert_false(mx_subset_total(&study, &value));
    mx_study_free(&study);
}

static void malformed_subsets_have_no_rank(void **state) {
    (void)state;
    mx_study study = list_of(5, 1, 2);
    const int pairs[][2] = {{2, 1}, {1, 1}, {-1, 1}, {1, 5}};
    uint64_t index;
    for (size_t i = 0; i < MX_COUNT_OF(pairs); i++)
        assert_false(mx_subset_rank(&study, 2, pairs[i], &index));
    mx_study_free(&study);
}

static void shards_share_out_every_subset_once_and_evenly(void **state) {
    (void)state;
    mx_random random = {3};
    for (int draw = 0; draw < 100; draw++) {
        mx_study study = list_of(3 + mx_random_below(&random, 60), 3, 3);
        uint64_t count = mx_subset_count(&study, 3), total = 0, back;
        bool *taken = mx_allocate(count, sizeof *taken);
        mx_plan plan = {.shard_count = 1 + mx_random_below(&random, 12)};
        mx_space *space = mx_allocate(1, sizeof *space);
        space->grain = draw % 2 ? 1 : 1 + (uint64_t)mx_random_below(&random, 20);
        mx_space_add_size(space, 3, "rows", count);
        for (; plan.shard < plan.shard_count; plan.shard++) {
            mx_share share = mx_plan_share(&plan, space, 3);
            double fair = (double)count / plan.shard_count;
            assert_near((double)share.count, fair, (double)space->grain + fair / 100);
            assert_int_equal(share.block % space->grain, 0);
            for (uint64_t position = 0; position < share.count; position++, total++) {
                uint64_t index = mx_share_index(&share, position);
                assert_true(index < count && !taken[index]);
                taken[index] = true;
                assert_true(mx_share_position(&share, index, &back) && back == position);
                assert_true(plan.shard_count == 1 || !mx_share_position(&share, index + share.block, &back));
            }
        }
        assert_int_equal(total, count);
        free(taken);
        mx_space_free(space);
        mx_study_free(&study);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_lists_match_brute_force),
        cmocka_unit_test(indices_near_64_bits_round_trip),
        cmocka_unit_test(overflow_is_found_exactly),
        cmocka_unit_test(malformed_subsets_have_no_rank),
        cmocka_unit_test(shards_share_out_every_subset_once_and_evenly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
