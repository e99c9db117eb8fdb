#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/subsets/census.h"
#include "enumerate/subsets/compatible.h"
#include "enumerate/subsets/subset.h"
#include "tests/support/check.h"
#include "tests/support/random.h"
#include "tests/support/study.h"

enum { SLOTS = MX_MAX_MAIN_GROUP + 1 };

static void counts_the_benchmark_studies(void **state) {
    (void)state;
    const char *names[] = {"ibuprofen-100", "acetic-acid-100"};
    const uint64_t missing[2][4] = {{0, 0, 9, 864}, {0, 5, 486, 23276}}, totals[] = {166750, 156947};
    for (int i = 0; i < 2; i++) {
        mx_study study = mx_test_study(names[i], NULL);
        mx_census census = mx_census_take(&study);
        assert_true(census.exact);
        assert_memory_equal(census.missing, missing[i], sizeof missing[i]);
        assert_int_equal(census.subsets[1] + census.subsets[2] + census.subsets[3], totals[i]);
        mx_census_free(&census);
        mx_study_free(&study);
    }
}

static void mark(const mx_compound *compound, bool *present) {
    for (int i = 0; i < compound->group_count; i++)
        present[compound->groups[i].subgroup.main_group] = true;
}

static bool tally_subset(const mx_study *study, int size, const int *solvents, uint64_t costs[SLOTS][SLOTS]) {
    bool present[SLOTS] = {false}, missing = false;
    for (int i = 0; i < study->fixed_count; i++)
        mark(&study->fixed[i], present);
    for (int i = 0; i < size; i++)
        mark(&study->solvents[solvents[i]].compound, present);
    for (int a = 1; a < SLOTS; a++) {
        for (int b = a + 1; present[a] && b < SLOTS; b++) {
            if (present[b] && !(mx_study_interaction(study, a, b) && mx_study_interaction(study, b, a))) {
                costs[a][b]++;
                missing = true;
            }
        }
    }
    return missing;
}

/* A few solvents of the library, some required, with some parameters taken away in one direction. */
static mx_study draw_study(const mx_study *library, mx_random *random) {
    mx_study study = *library;
    study.warnings = NULL;
    study.solvent_count = 6 + mx_random_below(random, 6);
    study.solvents = mx_allocate((size_t)study.solvent_count, sizeof(mx_solvent));
    int required = 0;
    for (int i = 0; i < study.solvent_count; i++) {
        study.solvents[i] = library->solvents[mx_random_below(random, library->solvent_count)];
        study.solvents[i].required = required < 2 && mx_random_below(random, 12) == 0;
        required += study.solvents[i].required;
    }
    study.min_size = (required ? required : 1) + mx_random_below(random, 2);
    study.max_size = study.min_size + mx_random_below(random, 4);
    study.interactions = mx_allocate((size_t)library->interaction_count, sizeof(mx_interaction));
    study.interaction_count = 0;
    for (int i = 0; i < library->interaction_count; i++)
        if (mx_random_below(random, 50) > 0)
            study.interactions[study.interaction_count++] = library->interactions[i];
    return study;
}

static void compare_with_a_walk(const mx_study *study, const mx_census *census) {
    static uint64_t costs[SLOTS][SLOTS];
    memset(costs, 0, sizeof costs);
    for (int size = study->min_size; size <= study->max_size; size++) {
        int solvents[MX_MAX_SIZE];
        uint64_t all = 0, missing = 0;
        mx_subset_unrank(study, size, 0, solvents);
        do {
            all++;
            missing += tally_subset(study, size, solvents, costs);
        } while (mx_subset_next(study, size, solvents));
        assert_int_equal(census->subsets[size], all);
        assert_int_equal(census->missing[size], missing);
    }
    for (int i = 0; i < census->pair_count; i++) {
        const mx_missing_pair *pair = &census->pairs[i];
        assert_true(pair->subsets > 0 && (i == 0 || pair->subsets <= pair[-1].subsets));
        assert_int_equal(pair->subsets, costs[pair->first][pair->second]);
        costs[pair->first][pair->second] = 0;
    }
    for (int a = 0; a < SLOTS * SLOTS; a++)
        assert_int_equal(costs[a / SLOTS][a % SLOTS], 0);
}

static void agrees_with_visiting_every_subset(void **state) {
    (void)state;
    mx_random random = {7};
    mx_study library = mx_test_study("acetic-acid-100", "solvents=library", NULL);
    int mixed_studies = 0, draws = mx_test_setting("MIXENUM_CENSUS_DRAWS", 60);
    for (int draw = 0; draw < draws; draw++) {
        mx_study study = draw_study(&library, &random);
        mx_census census = mx_census_take(&study);
        assert_true(census.exact);
        compare_with_a_walk(&study, &census);
        mixed_studies += census.missing[study.max_size] % census.subsets[study.max_size] > 0;
        mx_census_free(&census);
        mx_study_free(&study);
    }
    assert_true(mixed_studies > draws / 4);
    mx_study_free(&library);
}

/* Groups 1 and 2 clash, as do 3 and 4, and so on: the counts have a closed form, but the states double with
 * each pair. */
static void estimates_where_counting_would_be_slow(void **state) {
    (void)state;
    enum { PAIRS = 48, COUNT = PAIRS * 5 };
    mx_group_profile solvents[COUNT] = {0};
    for (int i = 0; i < COUNT; i++) {
        int first = 2 * (i / 5) + 1, side = i % 5 >= 2;
        solvents[i].groups |= mx_group_set_of(first + side);
        solvents[i].clashes |= mx_group_set_of(first + 1 - side);
    }
    /* Each pair gives the factor (1 + x)^2 + (1 + x)^3 - 1. */
    double expected[MX_MAX_SIZE + 1] = {1};
    for (int pair = 0; pair < PAIRS; pair++)
        for (int size = MX_MAX_SIZE; size > 0; size--)
            expected[size] += 5 * expected[size - 1] + (size > 1 ? 4 * expected[size - 2] : 0) +
                              (size > 2 ? expected[size - 3] : 0);
    uint64_t counts[MX_MAX_SIZE + 1];
    mx_study study = {.solvent_count = 1, .solvents = &(mx_solvent){.max_blend = 1}, .max_size = MX_MAX_SIZE};
    assert_false(mx_compatible_count(&study, solvents, COUNT, counts));
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        assert_near((double)counts[size] / expected[size], 1, size <= 3 ? 0 : 0.005);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_the_benchmark_studies),
        cmocka_unit_test(agrees_with_visiting_every_subset),
        cmocka_unit_test(estimates_where_counting_would_be_slow),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
