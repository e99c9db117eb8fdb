#include "chemistry/assign.h"

#include "chemistry/assign_cover.h"
#include "chemistry/parameters.h"
#include "core/base/memory.h"
#include "data/patterns.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

static void every_rule_compiles_and_names_a_subgroup(void **state) {
    (void)state;
    assert_true(mx_group_rule_count <= MX_MAX_RULES);
    for (const mx_group_rule *rule = mx_group_rules; rule < mx_group_rules + mx_group_rule_count; rule++) {
        mx_pattern *pattern = mx_pattern_compile(rule->pattern);
        if (!pattern)
            fail_msg("%s does not compile", rule->pattern);
        mx_pattern_free(pattern);
        assert_true(!rule->unifac || mx_parameters_count_meanings(MX_MODEL_UNIFAC, rule->unifac) == 1);
        assert_true(!rule->dortmund || mx_parameters_count_meanings(MX_MODEL_DORTMUND, rule->dortmund) == 1);
    }
}

static void a_faulty_pattern_does_not_compile(void **state) {
    (void)state;
    static const char *const faulty[] = {"",     "[C", "[]",    "[C,]", "C(",       "C)",
                                         "C1CC", "C=", "[$(C]", "[Q]",  "CCCCCCCCC"};
    for (size_t i = 0; i < MX_COUNT_OF(faulty); i++)
        assert_null(mx_pattern_compile(faulty[i]));
}

static void only_the_groups_change_and_only_on_success(void **state) {
    (void)state;
    mx_compound compound = {.name = "mine"};
    mx_error error;
    assert_int_equal(mx_assign_smiles("CCO", MX_MODEL_UNIFAC, &compound, &error), MX_OK);
    assert_int_equal(mx_assign_smiles("O", MX_MODEL_UNIFAC, &compound, &error), MX_OK);
    assert_int_equal(mx_assign_smiles("CCP", MX_MODEL_UNIFAC, &compound, &error), MX_BAD_INPUT);
    assert_string_equal(compound.name, "mine");
    assert_int_equal(compound.group_count, 1);
    assert_near(compound.molar_mass, 18.015, 1e-9);
}

enum { ATOMS = 9, MATCHES = 11, RULES = 4 };

/* The order of the covers as one number: atoms covered, then the uses of each rule. */
static int rank_of(int covered, const int *uses) {
    for (int rule = 0; rule < RULES; rule++)
        covered = (ATOMS + 1) * covered + uses[rule];
    return covered;
}

static int best_rank_by_brute_force(const mx_match *matches) {
    int best = 0;
    for (unsigned chosen = 0; chosen < 1U << MATCHES; chosen++) {
        int uses[RULES] = {0}, size = 0;
        unsigned atoms = 0;
        for (int i = 0; i < MATCHES; i++)
            if (chosen >> i & 1) {
                uses[matches[i].rule]++;
                size += matches[i].count;
                for (int k = 0; k < matches[i].count; k++)
                    atoms |= 1U << matches[i].atoms[k];
            }
        if (__builtin_popcount(atoms) == size && rank_of(size, uses) > best)
            best = rank_of(size, uses);
    }
    return best;
}

static void the_cover_is_the_best_of_all(void **state) {
    (void)state;
    mx_random random = {7};
    for (int trial = 0; trial < 300; trial++) {
        mx_match matches[MATCHES] = {0};
        for (mx_match *match = matches; match < matches + MATCHES; match++) {
            match->rule = mx_random_below(&random, RULES);
            for (int atom = mx_random_below(&random, ATOMS); atom < ATOMS && match->count <= match->rule;
                 atom += 1 + mx_random_below(&random, 3))
                match->atoms[match->count++] = atom;
        }
        mx_cover cover;
        assert_true(mx_cover_find(ATOMS, matches, MATCHES, &cover));
        assert_int_equal(rank_of(ATOMS - cover.left_over_count, cover.uses),
                         best_rank_by_brute_force(matches));
    }
}

static void a_hopeless_search_ends(void **state) {
    (void)state;
    enum { SIZE = 32 };
    static mx_match pairs[SIZE * SIZE];
    int count = 0;
    for (int a = 0; a < SIZE; a++)
        for (int b = 0; b < a; b++)
            pairs[count++] = (mx_match){.count = 2, .atoms = {a, b}};
    mx_cover cover;
    assert_false(mx_cover_find(SIZE, pairs, count, &cover));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_rule_compiles_and_names_a_subgroup),
        cmocka_unit_test(a_faulty_pattern_does_not_compile),
        cmocka_unit_test(only_the_groups_change_and_only_on_success),
        cmocka_unit_test(the_cover_is_the_best_of_all),
        cmocka_unit_test(a_hopeless_search_ends),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
