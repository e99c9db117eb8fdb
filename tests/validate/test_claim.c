#include "validate/claims/claim.h"

#include "tests/support/check.h"
#include "tests/support/random.h"
#include "tests/support/study.h"

/* A blend is scaled, as when solution fractions are printed, and rounded. */
static void the_range_holds_the_blend_that_was_rounded(void **state) {
    (void)state;
    mx_random random = {5};
    for (int draw = 0; draw < 5000; draw++) {
        int size = 1 + mx_random_below(&random, MX_MAX_SIZE);
        mx_claimed_blend printed = {.given = true};
        double blend[MX_MAX_SIZE], lower[MX_MAX_SIZE], upper[MX_MAX_SIZE];
        double scale = mx_random_between(&random, 0.5, 1), place = pow(10, -2 - mx_random_below(&random, 4));
        mx_random_composition(&random, size, blend);
        for (int i = 0; i < size; i++) {
            printed.fractions[i] = round(scale * blend[i] / place) * place;
            printed.rounding[i] = place / 2;
        }
        mx_claimed_blend_normalise(&printed, size);
        mx_claimed_blend_range(&printed, size, 1e-12, lower, upper);
        for (int i = 0; i < size; i++) {
            assert_true(0 <= lower[i] && lower[i] <= blend[i] && blend[i] <= upper[i] && upper[i] <= 1);
            assert_true(upper[i] - lower[i] <= 3 * size * place);
        }
    }
}

static void a_solvers_slightly_negative_fraction_is_zero(void **state) {
    (void)state;
    mx_record record = {.size = 2, .solvents = {1, 4}, .objective = 0.3, .blend = {0.7, -1e-9}};
    mx_claim claim = mx_claim_from_record(&(mx_study){.problem = &mx_solubility}, "solver", 1, 3, &record);
    assert_true(claim.blend.given);
    assert_near(claim.blend.fractions[0], 1, 0);
    assert_near(claim.blend.fractions[1], 0, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_range_holds_the_blend_that_was_rounded),
        cmocka_unit_test(a_solvers_slightly_negative_fraction_is_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
