#include "tests/nlp/bounds/exact.h"
#include "tests/support/check.h"

/* Mostly ordinary sizes, with zeros, powers of two, and numbers whose products underflow. */
static double random_number(mx_random *random) {
    int kind = mx_random_below(random, 10), range = kind == 0 ? 1000 : 12;
    double mantissa = kind == 1 ? 0 : kind == 2 ? 1 : mx_random_between(random, 1, 2);
    return (mx_random_below(random, 2) ? 1 : -1) * ldexp(mantissa, 6 - mx_random_below(random, range));
}

static mx_interval random_interval(mx_random *random) {
    double a = random_number(random), b = mx_random_below(random, 4) ? random_number(random) : a;
    return (mx_interval){fmin(a, b), fmax(a, b)};
}

typedef int exact_operation(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);

/* Each operation is monotonic in each operand, so its extremes are at the corners. */
static void check_corners(exact_operation *operation, mx_interval a, mx_interval b, mx_interval result) {
    MPFR_DECL_INIT(x, 2200); /* holds any sum of doubles exactly */
    MPFR_DECL_INIT(y, 53);
    for (int corner = 0; corner < 4; corner++) {
        mpfr_set_d(x, corner & 1 ? a.lo : a.hi, MPFR_RNDN);
        mpfr_set_d(y, corner & 2 ? b.lo : b.hi, MPFR_RNDN);
        operation(x, x, y, MPFR_RNDN);
        mx_exact_check_inside(x, result, "arithmetic");
    }
}

static void arithmetic_contains_the_exact_result(void **state) {
    (void)state;
    mx_random random = {1};
    for (int draw = 0; draw < 50 * mx_test_setting("MIXENUM_DRAWS", 200); draw++) {
        mx_interval a = random_interval(&random), b = random_interval(&random), point = {b.lo, b.lo};
        check_corners(mpfr_add, a, b, mx_interval_add(a, b));
        check_corners(mpfr_sub, a, b, mx_interval_subtract(a, b));
        check_corners(mpfr_mul, a, b, mx_interval_multiply(a, b));
        check_corners(mpfr_add, a, point, mx_interval_shift(a, b.lo));
        check_corners(mpfr_mul, a, point, mx_interval_scale(a, b.lo));
        if (b.lo > 0 || b.hi < 0)
            check_corners(mpfr_div, a, b, mx_interval_divide(a, b));
    }
}

/* Half of the error that the proofs allow the C library, so that this fails well before they would. */
static void check_library(double result, const mpfr_t exact) {
    double allowed = fabs(result) * MX_LIBM_ERROR / 2;
    mx_exact_check_inside(exact, (mx_interval){result - allowed, result + allowed}, "the C library");
}

static void log_and_exp_keep_their_stated_error(void **state) {
    (void)state;
    mx_random random = {2};
    MPFR_DECL_INIT(exact, 128);
    for (int draw = 0; draw < 50 * mx_test_setting("MIXENUM_DRAWS", 200); draw++) {
        double x = random_number(&random) * 5, positive = draw % 4 ? fabs(x) + DBL_MIN : 1 + x * 1e-9;
        mpfr_set_d(exact, x, MPFR_RNDN);
        mpfr_exp(exact, exact, MPFR_RNDN);
        mx_exact_check_inside(exact, mx_interval_exp(mx_interval_point(x)), "exp");
        check_library(exp(x), exact);
        mpfr_set_d(exact, positive, MPFR_RNDN);
        mpfr_log(exact, exact, MPFR_RNDN);
        mx_exact_check_inside(exact, mx_interval_log(mx_interval_point(positive)), "log");
        check_library(log(positive), exact);
    }
}

static void assert_excludes_nothing(mx_interval a) {
    assert_false(a.lo > -INFINITY);
    assert_false(a.hi < INFINITY);
}

static void an_unknown_end_never_becomes_a_bound(void **state) {
    (void)state;
    const mx_interval unknown[] = {{NAN, 1}, {1, NAN}, {NAN, NAN}, {-INFINITY, 1}, {1, INFINITY}};
    for (int k = 0; k < 5; k++) {
        assert_excludes_nothing(mx_interval_multiply(unknown[k], (mx_interval){0, 1}));
        assert_excludes_nothing(mx_interval_multiply((mx_interval){-1, 2}, unknown[k]));
        assert_excludes_nothing(mx_interval_divide(unknown[k], (mx_interval){1, 2}));
    }
    assert_excludes_nothing(mx_interval_divide((mx_interval){1, 2}, (mx_interval){0, 1}));
    assert_excludes_nothing(mx_interval_hull(unknown[2], (mx_interval){0, 1}));
    assert_excludes_nothing(mx_interval_hull((mx_interval){0, 1}, unknown[2]));
    assert_true(mx_interval_log((mx_interval){0, 1}).lo == -INFINITY);
    assert_true(mx_interval_exp((mx_interval){-800, -800}).hi > 0);
    mx_interval known = mx_interval_intersect(unknown[0], (mx_interval){0, NAN});
    assert_true(known.lo == 0 && known.hi == 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arithmetic_contains_the_exact_result),
        cmocka_unit_test(log_and_exp_keep_their_stated_error),
        cmocka_unit_test(an_unknown_end_never_becomes_a_bound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
