#include <stdlib.h>

#include "enumerate/ranking/distinct.h"
#include "enumerate/subsets/records.h"
#include "enumerate/subsets/subset.h"
#include "tests/support/check.h"
#include "tests/support/random.h"
#include "tests/support/study.h"

enum { SOLVENTS = 9, SIZE = 4 };

/* By the mask of a subset's solvents. */
static double objectives[1 << SOLVENTS];

static unsigned mask_of(int size, const int *solvents) {
    unsigned mask = 0;
    for (int i = 0; i < size; i++)
        mask |= 1U << solvents[i];
    return mask;
}

static double look_up(void *lookups, int size, const int *solvents) {
    ((int *)lookups)[mask_of(size, solvents)]++;
    return objectives[mask_of(size, solvents)];
}

static double best_smaller(const mx_study *study, unsigned mask, unsigned required) {
    double best = NAN;
    for (unsigned part = 0; part < mask; part++)
        if ((part | mask) == mask && (part & required) == required &&
            __builtin_popcount(part) >= study->min_size && mx_study_prefers(study, objectives[part], best))
            best = objectives[part];
    return best;
}

static void check_list(const mx_study *study, mx_row_list *list, const mx_distinct_row *rows, size_t count) {
    mx_row_list_sort(list);
    assert_int_equal(list->count, count < list->limit ? count : list->limit);
    assert_int_equal(list->dropped, count > list->limit);
    for (size_t place = 0; place < list->count; place++) {
        mx_record record = mx_distinct_row_at(list, place).record;
        size_t ahead = 0;
        for (const mx_distinct_row *row = rows; row < rows + count; row++)
            ahead += mx_study_prefers(study, row->record.objective, record.objective) ||
                     (row->record.objective == record.objective && row->record.index < record.index);
        assert_int_equal(ahead, place);
    }
}

/* Returns how many rows were distinct. */
static size_t check_draw(const mx_study *study, unsigned required, mx_random *random) {
    static mx_distinct_row rows[1 << SOLVENTS];
    int lookups[1 << SOLVENTS] = {0};
    size_t count = 0;
    mx_distinct_test *test = mx_distinct_test_create(study, look_up, lookups);
    mx_space *space = mx_subset_space(study, NULL);
    mx_row_lists lists =
        mx_row_lists_create(space->shortlist_layouts, 1 + (size_t)mx_random_below(random, 12));
    for (uint64_t index = mx_subset_count(study, SIZE); index-- > 0;) {
        mx_distinct_row row = {.record = {.index = index, .size = SIZE}};
        mx_subset_unrank(study, SIZE, index, row.record.solvents);
        for (int i = 0; i < SIZE; i++)
            row.record.blend[i] = mx_random_below(random, 5);
        unsigned mask = mask_of(SIZE, row.record.solvents);
        double best = best_smaller(study, mask, required),
               objective = row.record.objective = objectives[mask];
        if (isnan(objective))
            continue;
        bool expected = isnan(best) || (study->minimize ? best - objective : objective - best) > 0.11 * best;
        assert_int_equal(mx_distinct_test_row(test, &row.record, 0.11, &row.best_smaller), expected);
        if (!expected)
            continue;
        assert_true(isnan(best) ? isnan(row.best_smaller) : row.best_smaller == best);
        mx_distinct_offer(&lists.sizes[SIZE], &row);
        rows[count++] = row;
    }
    for (unsigned mask = 0; mask < 1 << SOLVENTS; mask++)
        assert_in_range(lookups[mask], 0, (mask & required) == required);
    check_list(study, &lists.sizes[SIZE], rows, count);
    mx_row_lists_free(&lists);
    mx_space_free(space);
    mx_distinct_test_free(test);
    return count;
}

static void the_test_and_the_list_match_brute_force(void **state) {
    (void)state;
    mx_random random = {1};
    mx_study study = mx_test_study("ibuprofen", "max_size=4", NULL);
    assert_int_equal(study.solvent_count, SOLVENTS);
    size_t distinct = 0;
    for (int draw = 0; draw < 200; draw++) {
        unsigned required = draw % 3 ? 0 : 1U << mx_random_below(&random, SOLVENTS);
        for (int i = 0; i < SOLVENTS; i++)
            study.solvents[i].required = required >> i & 1;
        study.minimize = draw % 2;
        study.min_size = 1 + mx_random_below(&random, SIZE);
        for (unsigned mask = 0; mask < 1 << SOLVENTS; mask++)
            objectives[mask] = mx_random_below(&random, 3) ? 1.0 + mx_random_below(&random, 20) : (double)NAN;
        distinct += check_draw(&study, required, &random);
    }
    assert_true(distinct > 1000);
    mx_study_free(&study);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_test_and_the_list_match_brute_force)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
