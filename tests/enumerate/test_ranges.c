#include "enumerate/schedule/ranges.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

enum { LIMIT = 60 };

static uint64_t bits_of(mx_range range) {
    return (UINT64_C(1) << range.end) - (UINT64_C(1) << range.begin);
}

static void assert_holds(const mx_ranges *set, uint64_t expected) {
    uint64_t bits = 0;
    for (size_t i = 0; i < set->count; i++) {
        assert_true(set->items[i].begin < set->items[i].end);
        assert_true(i == 0 || set->items[i - 1].end < set->items[i].begin);
        bits |= bits_of(set->items[i]);
    }
    assert_int_equal(bits, expected);
    assert_int_equal(mx_ranges_total(set), __builtin_popcountll(expected));
}

static uint64_t fill(mx_random *random, mx_ranges *set) {
    uint64_t bits = 0;
    for (int count = mx_random_below(random, 12); count > 0; count--) {
        mx_range range = {.begin = (uint64_t)mx_random_below(random, LIMIT - 8)};
        range.end = range.begin + (uint64_t)mx_random_below(random, 10);
        mx_ranges_add(set, range.begin, range.end);
        bits |= bits_of(range);
        assert_holds(set, bits);
    }
    return bits;
}

static void ranges_behave_like_bits(void **state) {
    (void)state;
    mx_random random = {1};
    for (int draw = 0; draw < 2000; draw++) {
        mx_ranges a = {0}, b = {0};
        uint64_t a_bits = fill(&random, &a), b_bits = fill(&random, &b);
        assert_int_equal(mx_ranges_overlap(&a, &b), (a_bits & b_bits) != 0);
        uint64_t end = (uint64_t)mx_random_below(&random, LIMIT);
        mx_ranges gaps = mx_ranges_complement(&a, end);
        assert_holds(&gaps, ~a_bits & bits_of((mx_range){0, end}));
        while (a_bits) {
            mx_range taken = mx_ranges_take(&a, 3);
            assert_int_equal(taken.begin, __builtin_ctzll(a_bits));
            assert_in_range(taken.end - taken.begin, 1, 3);
            a_bits ^= bits_of(taken);
            assert_holds(&a, a_bits);
        }
        mx_ranges_free(&a);
        mx_ranges_free(&b);
        mx_ranges_free(&gaps);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(ranges_behave_like_bits)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
