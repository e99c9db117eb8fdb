/* Counting and skipping under seeded rules, against a walk over every subset. */
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/subsets/census.h"
#include "enumerate/subsets/exclusions.h"
#include "enumerate/subsets/subset.h"
#include "tests/support/check.h"
#include "tests/support/random.h"
#include "tests/support/study.h"

static void draw_rule(mx_study *study, mx_random *random) {
    int number = study->rule_count++, least = mx_random_below(random, 5) / 2;
    study->rules[number] =
        (mx_rule){(mx_rule_kind)mx_random_below(random, 3), least,
                  mx_random_below(random, 3) ? least + mx_random_below(random, 3) : MX_MAX_SIZE, ""};
    for (int set = 0; set < (study->rules[number].kind == MX_RULE_COUNT ? 1 : 2); set++)
        for (int i = 0, rarity = 2 + mx_random_below(random, 5); i < study->solvent_count; i++)
            study->solvents[i].rule_sets[set] |= (uint64_t)(mx_random_below(random, rarity) == 0) << number;
}

/* It shares all but its solvents with the library. */
static mx_study draw_study(const mx_study *library, mx_random *random, int solvent_count, int rule_count) {
    mx_study study = *library;
    study.solvent_count = solvent_count;
    study.solvents = mx_allocate((size_t)solvent_count, sizeof(mx_solvent));
    int required = 0;
    for (int i = 0; i < solvent_count; i++) {
        study.solvents[i] = library->solvents[mx_random_below(random, library->solvent_count)];
        study.solvents[i].required = required < 2 && mx_random_below(random, 15) == 0;
        required += study.solvents[i].required;
    }
    study.min_size = required ? required : 1;
    study.max_size = study.min_size + mx_random_below(random, 7);
    while (study.rule_count < rule_count)
        draw_rule(&study, random);
    return study;
}

static bool is_allowed(const mx_study *study, int size, const int *solvents) {
    for (int r = 0; r < study->rule_count; r++) {
        const mx_rule *rule = &study->rules[r];
        int first = 0, second = 0;
        for (int i = 0; i < size; i++) {
            first += (int)(study->solvents[solvents[i]].rule_sets[0] >> r & 1);
            second += (int)(study->solvents[solvents[i]].rule_sets[1] >> r & 1);
        }
        if (rule->kind == MX_RULE_COUNT ? first < rule->at_least || first > rule->at_most
                                        : first && (rule->kind == MX_RULE_THEN) != (second > 0))
            return false;
    }
    return true;
}

static bool lacks_parameters(const mx_study *study, bool known[][MX_MAX_MAIN_GROUP + 1], int size,
                             const int *solvents) {
    int groups[MX_MAX_COMPONENTS * MX_MAX_COMPOUND_GROUPS], count = 0;
    for (int i = -study->fixed_count; i < size; i++) {
        const mx_compound *compound = i < 0 ? &study->fixed[-1 - i] : &study->solvents[solvents[i]].compound;
        for (int g = 0; g < compound->group_count; g++)
            groups[count++] = compound->groups[g].subgroup.main_group;
    }
    for (int k = 0; k < count * count; k++)
        if (groups[k / count] != groups[k % count] && !known[groups[k / count]][groups[k % count]])
            return true;
    return false;
}

static void counts_and_ranges_agree_with_a_walk(void **state) {
    (void)state;
    mx_random random = {11};
    mx_study library = mx_test_study("ibuprofen", "solvents=library", NULL);
    bool known[MX_MAX_MAIN_GROUP + 1][MX_MAX_MAIN_GROUP + 1] = {{false}};
    for (int i = 0; i < library.interaction_count; i++)
        known[library.interactions[i].from][library.interactions[i].to] = true;
    int mixed = 0, draws = mx_test_setting("MIXENUM_CENSUS_DRAWS", 300);
    for (int draw = 0; draw < draws; draw++) {
        mx_study study = draw_study(&library, &random, 8 + mx_random_below(&random, 5), 1 + draw % 4);
        mx_census census = mx_census_take(&study);
        mx_exclusions exclusions = mx_exclusions_of(&study);
        assert_true(census.exact && census.excluded_is_exact);
        for (int size = study.min_size; size <= study.max_size; size++) {
            int solvents[MX_MAX_SIZE], last[MX_MAX_SIZE];
            uint64_t index = 0, excluded = 0, missing = 0, range_end = 0, last_index = 0;
            mx_subset_unrank(&study, size, 0, solvents);
            do {
                bool allowed = is_allowed(&study, size, solvents);
                excluded += !allowed;
                missing += allowed && lacks_parameters(&study, known, size, solvents);
                memcpy(last, solvents, sizeof last);
                uint64_t length = mx_exclusions_skip(&exclusions, size, last);
                assert_true(allowed == (length == 0) && !(allowed && index < range_end));
                assert_true(mx_subset_rank(&study, size, last, &last_index));
                assert_int_equal(last_index, index + length - !allowed);
                range_end = index + length > range_end ? index + length : range_end;
                index++;
            } while (mx_subset_next(&study, size, solvents));
            assert_int_equal(census.excluded[size], excluded);
            assert_int_equal(census.missing[size], missing);
            mixed += size == study.max_size && excluded % index > 0 && missing > 0;
        }
        mx_census_free(&census);
        free(study.solvents);
    }
    assert_true(mixed > draws / 5);
    mx_study_free(&library);
}

/* One solvent from each of four sets of three: 81 of 3e8 subsets. */
static void few_ranges_cover_what_is_excluded(void **state) {
    (void)state;
    mx_study study = mx_test_study("ibuprofen", "solvents=library", "max_size=4", NULL);
    for (; study.rule_count < 4; study.rule_count++) {
        study.rules[study.rule_count] = (mx_rule){MX_RULE_COUNT, 1, MX_MAX_SIZE, ""};
        for (int i = 0; i < 3; i++)
            study.solvents[20 * study.rule_count + 90 * i + 5].rule_sets[0] |= UINT64_C(1)
                                                                               << study.rule_count;
    }
    mx_exclusions exclusions = mx_exclusions_of(&study);
    int solvents[MX_MAX_SIZE] = {0, 1, 2, 3}, allowed = 0, steps = 0;
    do {
        allowed += mx_exclusions_skip(&exclusions, 4, solvents) == 0;
        steps++;
    } while (mx_subset_next(&study, 4, solvents));
    assert_int_equal(allowed, 81);
    assert_in_range(steps, 81, 50000);
    mx_study_free(&study);
}

static void estimates_where_the_rules_are_too_tangled(void **state) {
    (void)state;
    enum { COUNT = 200, RULES = 50 };
    mx_study study = mx_test_study("ibuprofen", "solvents=library", "model=unifac2", "max_size=8", NULL);
    mx_random random = {5};
    study.solvent_count = COUNT;
    for (; study.rule_count < RULES; study.rule_count++) {
        study.rules[study.rule_count].kind = MX_RULE_THEN_NOT;
        for (int i = 0; i < 6; i++)
            study.solvents[mx_random_below(&random, COUNT)].rule_sets[i % 2] |= UINT64_C(1)
                                                                                << study.rule_count;
    }
    mx_census census = mx_census_take(&study);
    assert_false(census.excluded_is_exact || census.exact);
    int excluded = 0, draws = 20000, solvents[MX_MAX_SIZE];
    for (int draw = 0; draw < draws; draw++) {
        mx_subset_unrank(&study, 4, (uint64_t)mx_random_below(&random, (int)census.subsets[4]), solvents);
        excluded += !is_allowed(&study, 4, solvents);
    }
    assert_near((double)census.excluded[4] / (double)census.subsets[4], (double)excluded / draws, 0.015);
    mx_census_free(&census);
    mx_study_free(&study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_and_ranges_agree_with_a_walk),
        cmocka_unit_test(few_ranges_cover_what_is_excluded),
        cmocka_unit_test(estimates_where_the_rules_are_too_tangled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
