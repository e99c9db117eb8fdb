#include "core/base/memory.h"
#include "io/report/drawing/plot.h"
#include "io/report/performance/runs.h"
#include "nlp/problems/extraction/description.h"
#include "nlp/problems/solubility/description.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

static void axes_and_bands_hold_any_range(void **state) {
    (void)state;
    mx_random random = {1};
    for (int trial = 0; trial < 20000; trial++) {
        mx_study study = {.problem = trial % 3 ? &mx_solubility : &mx_extraction, .minimize = trial % 3 != 2};
        double low = pow(10, mx_random_between(&random, -30, 2)) * (trial % 9 == 0 ? -1 : 1);
        double high = low + (trial % 5 ? fabs(low) * pow(10, mx_random_between(&random, -16, 12)) : 0);
        mx_extent extent = {0};
        mx_extent_add(&extent, high);
        mx_extent_add(&extent, NAN);
        mx_extent_add(&extent, low);
        mx_span span = mx_extent_span(&extent, &study, 4);
        mx_axis axis = mx_axis_fit(span.low, span.high, span.logarithmic, 7, NULL);
        assert_near(mx_axis_fraction(&axis, low), 0.5, 0.500001);
        assert_near(mx_axis_fraction(&axis, span.high), 0.5, 0.500001);

        mx_bands bands = mx_bands_create(&extent, &study);
        assert_in_range(bands.count, 1, MX_MAX_BANDS);
        for (int i = 0; i < bands.count; i++)
            assert_true(bands.edges[i] < bands.edges[i + 1]);
        assert_true(bands.edges[0] <= low + 1e-8 * (fabs(low) + fabs(high)));
        assert_true(bands.open_above || bands.edges[bands.count] >= high - 1e-8 * (fabs(low) + fabs(high)));
    }
}

static void labels_are_cut_between_characters(void **state) {
    (void)state;
    assert_string_equal(mx_svg_label("αβγδ", 4).text, "αβγδ");
    assert_string_equal(mx_svg_label("αβγδε", 4).text, "αβγ…");
}

static mx_timed_run run(char *work, uint64_t subsets, int ranks, double seconds) {
    return (mx_timed_run){.work = work,
                          .family = "one",
                          .subsets = subsets,
                          .ranks = ranks,
                          .seconds = seconds,
                          .complete = true};
}

static void check_point(const mx_scaling_point *point, int ranks, double speed_up) {
    assert_int_equal(point->run->ranks, ranks);
    assert_near(point->speed_up, speed_up, 1e-12);
    assert_near(point->efficiency, speed_up / ranks, 1e-12);
}

static void a_mixed_sweep_falls_into_series(void **state) {
    (void)state;
    mx_timed_run runs[] = {run("a", 1000, 8, 2),    run("b", 2200, 4, 11), run("a", 1000, 2, 9),
                           run("a", 1000, 2, 8),    run("a", 1000, 4, 5),  run("c", 90000, 16, 70),
                           run("a", 1000, 16, 0.1), run("d", 50, 2, 1)};
    runs[6].complete = false;
    mx_scaling_series *series = NULL;
    int count = mx_scaling_find_series(runs, (int)MX_COUNT_OF(runs), &series);
    assert_int_equal(count, 2);
    assert_true(!series[0].weak && series[0].count == 3 && series[1].weak && series[1].count == 2);
    check_point(&series[0].points[0], 2, 2);
    check_point(&series[0].points[1], 4, 3.2);
    check_point(&series[0].points[2], 8, 8);
    check_point(&series[1].points[1], 4, 2 * 200.0 / 125);
    mx_scaling_free_series(series, count);
}

static void different_studies_give_no_speed_up(void **state) {
    (void)state;
    mx_timed_run runs[] = {run("a", 1000, 1, 2), run("b", 2000, 2, 1)};
    runs[1].family = "another";
    mx_scaling_series *series = NULL;
    assert_int_equal(mx_scaling_find_series(runs, 2, &series), 0);
    mx_scaling_free_series(series, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(axes_and_bands_hold_any_range),
                                       cmocka_unit_test(labels_are_cut_between_characters),
                                       cmocka_unit_test(a_mixed_sweep_falls_into_series),
                                       cmocka_unit_test(different_studies_give_no_speed_up)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
