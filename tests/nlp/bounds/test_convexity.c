/* The convexity test on both sides of the spinodal, which the Hessian in moles locates independently. */
#include "core/base/dense.h"
#include "nlp/bounds/liquids/convexity.h"
#include "tests/nlp/bounds/exact.h"
#include "tests/support/check.h"
#include "tests/support/study.h"

static mx_enclosure enclosure;
static mx_potential_model model;

static bool is_convex_at(const double *x) {
    mx_interval point[MX_MAX_COMPONENTS], jacobian[MX_MAX_COMPONENTS][MX_MAX_COMPONENTS];
    mx_matrix hessian, factor;
    for (int i = 0; i < model.count; i++)
        point[i] = mx_interval_point(x[i]);
    mx_enclosure_jacobian(&enclosure, point, jacobian);
    for (int i = 0; i < model.count; i++)
        for (int j = 0; j < model.count; j++)
            hessian[i][j] = mx_interval_middle(jacobian[i][j]) + (i == j ? 1 / x[i] : 0);
    return mx_cholesky_factor(model.count, hessian, 0, 0, factor);
}

static bool holds_around(mx_random *random, const double *x, double width) {
    mx_interval box[MX_MAX_COMPONENTS];
    double area = 0;
    for (int i = 0; i < model.count; i++)
        area += x[i] * model.area[i].hi;
    for (int i = 0; i < model.count; i++) {
        double theta = x[i] * model.area[i].hi / area;
        box[i].lo = theta * fmax(0, 1 - 1e-12 - width * mx_random_below(random, 2));
        box[i].hi = theta * (1 + 1e-12 + width * mx_random_below(random, 2));
    }
    return mx_convexity_holds(&model, box);
}

/* Brings the two points within a ten-thousandth of their distance, one on each side. */
static void approach_spinodal(double *convex, double *concave) {
    for (int step = 0; step < 14; step++) {
        double middle[MX_MAX_COMPONENTS] = {0};
        for (int i = 0; i < model.count; i++)
            middle[i] = 0.5 * (convex[i] + concave[i]);
        double *moved = is_convex_at(middle) ? convex : concave;
        for (int i = 0; i < model.count; i++)
            moved[i] = middle[i];
    }
}

static void holds_up_to_the_spinodal_and_never_beyond(void **state) {
    (void)state;
    mx_study study = mx_test_study("acetic-acid-100", NULL);
    mx_enclosure_table *table = mx_enclosure_table_create(&study);
    mx_random random = {1};
    int draws = mx_test_setting("MIXENUM_DRAWS", 200), held = 0;
    for (int checked = 0; checked < draws;) {
        mx_record subset = mx_test_random_subset(&random, &study, 1 + mx_random_below(&random, 4));
        if (!mx_enclosure_load(&enclosure, table, true, subset.size, subset.solvents))
            continue;
        mx_potential_load(&model, &enclosure);
        double convex[MX_MAX_COMPONENTS], concave[MX_MAX_COMPONENTS];
        mx_random_composition(&random, model.count, convex);
        mx_random_composition(&random, model.count, concave);
        if (!is_convex_at(convex) || is_convex_at(concave))
            continue;
        approach_spinodal(convex, concave);
        held += holds_around(&random, convex, 0);
        for (int box = 0; box < 40; box++)
            assert_false(holds_around(&random, concave, pow(10, mx_random_between(&random, -6, 0.5))));
        checked++;
    }
    assert_true(held >= 0.95 * draws);
    mx_enclosure_table_free(table);
    mx_study_free(&study);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(holds_up_to_the_spinodal_and_never_beyond)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
