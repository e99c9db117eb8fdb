#include <stdlib.h>

#include "enumerate/ranking/best.h"
#include "tests/support/check.h"
#include "tests/support/random.h"
#include "tests/support/study.h"

enum { COUNT = 61 }; /* a prime, so that any stride visits every entry */

static size_t place_of(const mx_study *study, const double *objectives, size_t entry) {
    size_t ahead = 0;
    for (size_t i = 0; i < COUNT; i++)
        ahead += mx_study_prefers(study, objectives[i], objectives[entry]) ||
                 (objectives[i] == objectives[entry] && i < entry);
    return ahead;
}

static void the_best_do_not_depend_on_the_order_of_arrival(void **state) {
    (void)state;
    mx_random random = {1};
    for (int draw = 0; draw < 300; draw++) {
        mx_study study = {.minimize = draw % 2 == 0};
        double objectives[COUNT];
        size_t numbers = 0, limit = (size_t)mx_random_below(&random, COUNT + 5);
        for (size_t i = 0; i < COUNT; i++) {
            objectives[i] = mx_random_below(&random, 8) ? (double)mx_random_below(&random, 12) : (double)NAN;
            numbers += isnan(objectives[i]) ? 0 : 1;
        }
        mx_best best = mx_best_create(&study, limit);
        for (size_t i = 0, stride = 1 + (size_t)mx_random_below(&random, COUNT - 1); i < COUNT; i++)
            mx_best_offer(&best, objectives[i * stride % COUNT], i * stride % COUNT);

        assert_int_equal(best.count, limit < numbers ? limit : numbers);
        mx_ranked *sorted = mx_best_sorted(&best);
        for (size_t i = 0; i < best.count; i++)
            assert_int_equal(place_of(&study, objectives, sorted[i].index), i);
        if (limit > 0 && limit <= numbers)
            assert_near(mx_best_cutoff(&best), sorted[limit - 1].objective, 0);
        else
            assert_true(isnan(mx_best_cutoff(&best)));
        free(sorted);
        mx_best_free(&best);
    }
}

static void ties_between_sizes_go_to_the_smaller(void **state) {
    (void)state;
    mx_study study = mx_test_study("ibuprofen", NULL);
    double objectives[] = {NAN, NAN, 0.3, 0.3 + 1e-15, 0.2, NAN, NAN, NAN, NAN};
    assert_int_equal(mx_best_size(&study, objectives), 2);
    objectives[3] = 0.300001;
    assert_int_equal(mx_best_size(&study, objectives), 3);
    study.minimize = true;
    assert_int_equal(mx_best_size(&study, objectives), 4);
    objectives[2] = objectives[3] = objectives[4] = NAN;
    assert_int_equal(mx_best_size(&study, objectives), 0);
    mx_study_free(&study);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_best_do_not_depend_on_the_order_of_arrival),
                                       cmocka_unit_test(ties_between_sizes_go_to_the_smaller)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
