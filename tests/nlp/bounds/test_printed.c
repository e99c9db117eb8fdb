/* A bound printed in six digits is the nearest such number that is still a bound. */
#include <stdlib.h>

#include "core/objective.h"
#include "io/output/format/table.h"
#include "io/output/proofs/proof_text.h"
#include "tests/nlp/bounds/exact.h"
#include "tests/support/check.h"

static void check_bound(double bound) {
    MPFR_DECL_INIT(exact, MX_EXACT_BITS);
    mpfr_set_d(exact, bound, MPFR_RNDN);
    for (int minimize = 0; minimize < 2; minimize++) {
        char printed[48], expected[48];
        snprintf(printed, sizeof printed, "%.6g",
                 mx_proof_round_bound(&(mx_study){.minimize = minimize}, bound));
        mpfr_snprintf(expected, sizeof expected, "%.5R*e", minimize ? MPFR_RNDD : MPFR_RNDU, exact);
        double shown = strtod(printed, NULL);
        if (shown != bound && shown != strtod(expected, NULL))
            fail_msg("%.17g is printed as %s, not %s", bound, printed, expected);
    }
}

static void bounds_round_outwards(void **state) {
    (void)state;
    const double edges[] = {0, 1, 0.1, 0.9999996, 0.9999994, 1.0000004, 999999.5, 1e-300, 0.336175, 1e22};
    for (size_t i = 0; i < sizeof edges / sizeof *edges; i++)
        for (int sign = -1; sign <= 1; sign += 2) {
            check_bound(sign * edges[i]);
            check_bound(sign * edges[i] * (1 + DBL_EPSILON));
            check_bound(sign * edges[i] * (1 - DBL_EPSILON));
        }
    mx_random random = {1};
    for (int draw = 0; draw < 5000; draw++)
        check_bound(mx_random_between(&random, -1, 1) * pow(10, mx_random_between(&random, -200, 10)));
    assert_true(isinf(mx_proof_round_bound(&(mx_study){0}, INFINITY)));
}

static void a_bound_on_a_yield_keeps_the_digits_of_the_loss(void **state) {
    (void)state;
    const mx_study study = {.origin = 1};
    assert_string_equal(mx_text_objective(&study, mx_proof_round_bound(&study, -9.587659e-5), false).text,
                        "0.9999041235");
    assert_string_equal(mx_text_objective(&study, mx_proof_round_bound(&study, -1.2345678e-20), false).text,
                        "1 - 1.23456e-20");
}

/* A long double holds these sums exactly. */
static void a_bound_stays_one_in_a_file(void **state) {
    (void)state;
    const mx_study study = {.origin = 1};
    for (int i = 1; i < 1000; i++) {
        double bound = -i / 1000.0, stated = mx_bound_state(&study, bound), yield = i / 1000.0;
        assert_true(stated >= 1.0L + bound && nextafter(stated, 0) < 1.0L + bound);
        assert_true(mx_bound_restore(&study, stated, bound) == bound);
        assert_true(mx_bound_restore(&study, yield, NAN) >= yield - 1.0L);
    }
    assert_true(mx_bound_state(&study, -1e-20) == 1 && mx_bound_restore(&study, 1, -0.5) == 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(bounds_round_outwards),
                                       cmocka_unit_test(a_bound_on_a_yield_keeps_the_digits_of_the_loss),
                                       cmocka_unit_test(a_bound_stays_one_in_a_file)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
