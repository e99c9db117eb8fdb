/* Rows are built around a hidden point from numbers of few bits, so that plain arithmetic on them is exact.
 */
#include "nlp/bounds/linear/polytope.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

enum { ROWS = 60 };

static double draw_dyadic(mx_random *random) {
    return (mx_random_below(random, 129) - 64) / 64.0;
}

static mx_affine_space unit_box(int count) {
    mx_affine_space space = {.count = count};
    for (int k = 0; k < count; k++) {
        space.bounds[k] = (mx_interval){-1, 1};
        space.radius[k] = 1;
    }
    return space;
}

static mx_affine linear_form(int count, const double *slope) {
    mx_affine form = {.range = {-INFINITY, INFINITY}};
    for (int k = 0; k < count; k++) {
        form.slope[k] = slope[k];
        form.norm += fabs(slope[k]);
    }
    return form;
}

static mx_affine draw_form(mx_random *random, int count) {
    double slope[MX_BOX_MAX_VARIABLES] = {0}, scale = ldexp(1, mx_random_below(random, 80) - 40);
    for (int k = 0; k < count; k++)
        if (mx_random_below(random, 3))
            slope[k] = scale * ldexp(draw_dyadic(random), -mx_random_below(random, 20));
    return linear_form(count, slope);
}

/* Many rows pass exactly through the point, which is then all that is left: any rounding error would lose it.
 */
static void never_loses_a_point(void **state) {
    (void)state;
    mx_random random = {1};
    mx_polytope *polytope = mx_polytope_create(ROWS - 10);
    for (int draw = 0; draw < 10 * mx_test_setting("MIXENUM_DRAWS", 200); draw++) {
        mx_affine_space space = unit_box(1 + mx_random_below(&random, draw % 10 ? 12 : MX_BOX_MAX_VARIABLES));
        double point[MX_BOX_MAX_VARIABLES];
        for (int k = 0; k < space.count; k++)
            point[k] = draw_dyadic(&random);
        mx_polytope_reset(polytope, &space);
        for (int rows = mx_random_below(&random, ROWS); rows > 0; rows--) {
            mx_affine form = draw_form(&random, space.count);
            double value = mx_affine_estimate(&space, &form, point), room[] = {0, 0, form.norm / 8, INFINITY};
            double lower = value - room[mx_random_below(&random, 4)];
            mx_polytope_require(polytope, &form, lower, value + room[mx_random_below(&random, 4)]);
        }
        mx_affine cost = draw_form(&random, space.count);
        assert_true(mx_polytope_enter(polytope, &cost));
        for (int sign = -1; sign <= 1; sign += 2)
            assert_true(mx_polytope_minimum(polytope, &cost, sign) <=
                        sign * mx_affine_estimate(&space, &cost, point));
        int k = mx_random_below(&random, space.count);
        for (int sign = -1; sign <= 1; sign += 2)
            assert_true(mx_polytope_extreme(polytope, k, sign, -0.9) <= sign * point[k]);
    }
    mx_polytope_free(polytope);
}

/* x + 2y >= 1 and 2x + y >= 1, where the least x + y is 2/3, and x + y <= limit. */
static bool enter_wedge(mx_polytope *polytope, double limit, double error, mx_affine *sum) {
    mx_affine_space space = unit_box(2);
    mx_affine first = linear_form(2, (double[]){1, 2}), second = linear_form(2, (double[]){2, 1});
    *sum = linear_form(2, (double[]){1, 1});
    first.error = error;
    mx_polytope_reset(polytope, &space);
    mx_polytope_require(polytope, &first, 1, INFINITY);
    mx_polytope_require(polytope, &second, 1, INFINITY);
    mx_polytope_require(polytope, sum, -INFINITY, limit);
    return mx_polytope_enter(polytope, &second);
}

static void is_tight_and_respects_errors(void **state) {
    (void)state;
    mx_polytope *polytope = mx_polytope_create(ROWS);
    mx_affine sum;
    assert_false(enter_wedge(polytope, 0.66666, 0, &sum));
    assert_true(enter_wedge(polytope, 1.5, 0, &sum));
    assert_near(mx_polytope_minimum(polytope, &sum, 1), 2.0 / 3, 1e-11);
    assert_near(mx_polytope_vertex(polytope)[0], 1.0 / 3, 1e-11);
    assert_near(mx_polytope_minimum(polytope, &sum, -1), -1.5, 1e-11);
    assert_near(mx_polytope_extreme(polytope, 0, 1, -0.9), 0, 1e-11);
    assert_true(enter_wedge(polytope, 1.5, 0.5, &sum));
    assert_near(mx_polytope_minimum(polytope, &sum, 1), 0.5, 1e-11);
    assert_true(enter_wedge(polytope, 1.5, NAN, &sum));
    assert_near(mx_polytope_minimum(polytope, &sum, 1), 0, 1e-11);
    sum.error = NAN;
    assert_true(mx_polytope_minimum(polytope, &sum, 1) == -INFINITY);
    mx_polytope_free(polytope);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(never_loses_a_point),
                                       cmocka_unit_test(is_tight_and_respects_errors)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
