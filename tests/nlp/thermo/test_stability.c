/* Binary mixtures, where a dense grid settles stability beyond doubt. */
#include "nlp/thermo/pairwise.h"
#include "nlp/thermo/stability.h"
#include "tests/support/check.h"
#include "tests/support/study.h"

enum { GRID = 20001 };

static mx_mixture mixture;
static mx_vector grid[GRID], potentials[GRID];

static void mix(const mx_study *study, const char *first, const char *second) {
    mx_unifac *unifac = mx_unifac_create(study);
    assert_true(
        mx_unifac_mix(unifac, false, 2, mx_test_subset(study, first, second, NULL).solvents, &mixture));
    mx_unifac_free(unifac);
}

static void binary_at(double ln_ratio, double *x) {
    x[1] = 1 / (1 + exp(ln_ratio));
    x[0] = exp(ln_ratio) * x[1];
}

static void lay_grid(double reach) {
    for (int k = 0; k < GRID; k++)
        binary_at(reach * (2.0 * k / (GRID - 1) - 1), grid[k]);
    mx_kernels_choose()->potentials(&mixture, GRID, grid, potentials);
}

/* Holds the test against the grid, and counts the splits that are shallower than a depth. */
static int count_splits_shallower_than(double depth) {
    int count = 0;
    for (int k = 0; k < GRID; k += 50) {
        double lowest = 0;
        for (int trial = 0; trial < GRID; trial++)
            lowest = mx_min(lowest, mx_dot(2, grid[trial], potentials[trial]) -
                                        mx_dot(2, grid[trial], potentials[k]));
        bool splits = lowest < -MX_STABILITY_TOLERANCE;
        for (const mx_kernels *const *kernels = mx_kernels_available(); *kernels; kernels++) {
            mx_phase phase;
            assert_int_equal(mx_stability_test(*kernels, &mixture, grid[k], NULL, &phase), !splits);
        }
        count += splits && lowest > -depth;
    }
    return count;
}

static void nearly_pure_phases_are_found(void **state) {
    (void)state;
    mx_study study = mx_test_study("ibuprofen-100", NULL);
    mix(&study, "dodecane", "water");
    lay_grid(25);
    assert_true(count_splits_shallower_than(INFINITY) > 100);
    mx_study_free(&study);
}

/* Leaves the mixture just below its critical solution temperature. */
static void approach_critical_point(mx_study *study, double margin) {
    double cold = 250, hot = 900;
    mx_spinodal spinodal;
    for (int halving = 0; halving < 30; halving++) {
        study->temperature = 0.5 * (cold + hot);
        mix(study, "hexane", "acetonitrile");
        mx_pairwise_spinodal(&mixture, 0, 1, &spinodal);
        *(spinodal.count > 0 ? &cold : &hot) = study->temperature;
    }
    study->temperature = cold - margin;
    mix(study, "hexane", "acetonitrile");
}

static void shallow_splits_near_a_critical_point_are_found(void **state) {
    (void)state;
    mx_study study = mx_test_study("ibuprofen-100", NULL);
    approach_critical_point(&study, 0.3);
    lay_grid(2);
    assert_true(count_splits_shallower_than(2e-6) > 3);
    mx_study_free(&study);
}

static void the_pairwise_margin_is_equation_7(void **state) {
    (void)state;
    mx_study study = mx_test_study("ibuprofen", NULL);
    mix(&study, "chloroform", "water");
    lay_grid(10);
    mx_spinodal spinodal;
    mx_pairwise_spinodal(&mixture, 0, 1, &spinodal);
    assert_int_equal(spinodal.count, 2);
    for (int k = 1; k < GRID - 1; k += 97) {
        double ratio = grid[k][0] / grid[k][1];
        double slope = (potentials[k + 1][0] - potentials[k - 1][0]) / (grid[k + 1][0] - grid[k - 1][0]);
        assert_near(mx_pairwise_margin(&mixture, 0, 1, ratio), grid[k][0] * slope, 1e-5);
        assert_int_equal(slope<0, log(ratio)> spinodal.edges[0] && log(ratio) < spinodal.edges[1]);
    }
    mx_study_free(&study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nearly_pure_phases_are_found),
        cmocka_unit_test(shallow_splits_near_a_critical_point_are_found),
        cmocka_unit_test(the_pairwise_margin_is_equation_7),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
