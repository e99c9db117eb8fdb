/* Every kernel, on every instruction set that this processor has. */
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/input/study/study.h"
#include "io/input/tables/table.h"
#include "nlp/thermo/kernels.h"
#include "tests/support/check.h"
#include "tests/support/random.h"
#include "tests/support/study.h"

static mx_mixture mixture;

static int find_solvents(const mx_study *study, const char *names, int *solvents) {
    char *copy = mx_format("%s + ", names);
    int count = 0;
    for (char *name = copy, *end; (end = strstr(name, " + ")); name = end + 3) {
        mx_error error;
        *end = '\0';
        assert_int_equal(mx_study_find_solvent(study, name, &solvents[count++], &error), MX_OK);
    }
    free(copy);
    return count;
}

static void read_numbers(const char *text, int count, double *numbers) {
    for (int i = 0; i < count; i++) {
        char *end = NULL;
        numbers[i] = strtod(text, &end);
        assert_ptr_not_equal(end, text);
        text = end;
    }
}

static void check_reference_row(const mx_input_table *table, int row, mx_study *study) {
    int solvents[MX_MAX_SIZE], count = find_solvents(study, mx_input_table_cell(table, row, 2), solvents);
    mx_liquid liquid;
    mx_vector expected, batch;
    read_numbers(mx_input_table_cell(table, row, 1), 1, &study->temperature);
    read_numbers(mx_input_table_cell(table, row, 3), count, liquid.x);
    read_numbers(mx_input_table_cell(table, row, 4), count, expected);
    mx_unifac *unifac = mx_unifac_create(study);
    assert_true(mx_unifac_mix(unifac, false, count, solvents, &mixture));
    for (const mx_kernels *const *kernels = mx_kernels_available(); *kernels; kernels++) {
        (*kernels)->expand(&mixture, &liquid, false);
        (*kernels)->potentials(&mixture, 1, &liquid.x, &batch);
        for (int i = 0; i < count; i++) {
            assert_near(liquid.excess[i], expected[i], 1e-9);
            assert_near(batch[i], expected[i] + log(fmax(liquid.x[i], 1e-290)), 1e-9);
        }
    }
    mx_unifac_free(unifac);
}

static void ln_gamma_matches_the_reference(void **state) {
    (void)state;
    mx_study studies[] = {mx_test_study("ibuprofen-100", NULL),
                          mx_test_study("ibuprofen-100", "model=dortmund", NULL)};
    char *path = mx_format("%s/tests/reference/activity.csv", getenv("MIXENUM_SOURCE"));
    const char *const columns[] = {"model", NULL};
    mx_input_table table;
    mx_error error;
    assert_int_equal(mx_input_table_read(path, columns, &table, NULL, &error), MX_OK);
    assert_int_equal(table.row_count, 120);
    for (int row = 0; row < table.row_count; row++)
        check_reference_row(&table, row,
                            &studies[strcmp(mx_input_table_cell(&table, row, 0), "dortmund") == 0]);
    mx_input_table_free(&table);
    free(path);
    mx_study_free(&studies[0]);
    mx_study_free(&studies[1]);
}

static void check_derivatives(const mx_kernels *kernels, mx_random *random) {
    int n = mixture.count;
    mx_liquid here, up, down;
    mx_vector weights;
    mx_matrix curvature;
    mx_random_composition(random, n, here.x);
    for (int i = 0; i < n; i++)
        weights[i] = mx_random_between(random, -1, 1);
    kernels->expand(&mixture, &here, true);
    kernels->curvature(&mixture, &here, weights, curvature);
    for (int j = 0; j < n; j++) {
        const double step = 1e-6;
        up = down = here;
        up.x[j] += step;
        down.x[j] -= step;
        kernels->expand(&mixture, &up, true);
        kernels->expand(&mixture, &down, true);
        for (int i = 0; i < n; i++) {
            double slope = (up.excess[i] - down.excess[i]) / (2 * step);
            double bend =
                (mx_dot(n, weights, up.jacobian[i]) - mx_dot(n, weights, down.jacobian[i])) / (2 * step);
            assert_near(here.jacobian[i][j], slope, 1e-6 * (1 + fabs(slope)));
            assert_near(curvature[i][j], bend, 1e-6 * (1 + fabs(bend)));
        }
    }
}

static void derivatives_match_finite_differences(void **state) {
    (void)state;
    const char *const names[] = {"ibuprofen-100", "acetic-acid-100"};
    mx_random random = {1};
    for (int model = 0; model < 2; model++) {
        mx_study study = mx_test_study(names[model], NULL);
        mx_unifac *unifac = mx_unifac_create(&study);
        for (int checked = 0; checked < 200;) {
            int size = 1 + mx_random_below(&random, MX_MAX_SIZE), solvents[MX_MAX_SIZE];
            for (int i = 0; i < size; i++)
                solvents[i] = mx_random_below(&random, study.solvent_count);
            if (!mx_unifac_mix(unifac, true, size, solvents, &mixture))
                continue;
            for (const mx_kernels *const *kernels = mx_kernels_available(); *kernels; kernels++)
                check_derivatives(*kernels, &random);
            checked++;
        }
        mx_unifac_free(unifac);
        mx_study_free(&study);
    }
}

static void mix(const char *name, const char *solvent) {
    mx_study study = mx_test_study(name, NULL);
    mx_unifac *unifac = mx_unifac_create(&study);
    assert_true(mx_unifac_mix(unifac, true, 1, mx_test_subset(&study, solvent, NULL).solvents, &mixture));
    mx_unifac_free(unifac);
    mx_study_free(&study);
}

static void logarithms_are_exact_over_the_whole_range(void **state) {
    (void)state;
    mix("ibuprofen", "water");
    mx_random random = {5};
    for (const mx_kernels *const *kernels = mx_kernels_available(); *kernels; kernels++) {
        for (int draw = 0; draw < 2000; draw++) {
            mx_liquid liquid = {.x = {exp(mx_random_between(&random, draw % 2 ? -600 : -2, 2)), 1}};
            (*kernels)->expand(&mixture, &liquid, false);
            assert_near(liquid.potential[0] - liquid.excess[0], log(liquid.x[0]),
                        4e-16 * (1 + fabs(liquid.potential[0]) + fabs(liquid.excess[0])));
        }
    }
}

static void saturation_finds_the_outermost_roots(void **state) {
    (void)state;
    mix("ibuprofen", "water");
    const double ln_activity = -0.2; /* near its melting point ibuprofen oils out of water */
    for (const mx_kernels *const *kernels = mx_kernels_available(); *kernels; kernels++) {
        for (int highest = 0; highest < 2; highest++) {
            mx_path_block paths = {0};
            for (int k = 0; k < MX_BLOCK_PATHS; k++) {
                paths.origin[1][k] = paths.direction[0][k] = 1;
                paths.direction[1][k] = -1;
            }
            (*kernels)->saturate_blocks(&mixture, ln_activity, 0.999, highest, 1, &paths);
            mx_liquid liquid = {.x = {paths.root[0], 1 - paths.root[0]}};
            (*kernels)->expand(&mixture, &liquid, false);
            assert_near(paths.residual[0], 0, 0);
            assert_near(liquid.potential[0], ln_activity, 1e-4);
            assert_true(highest ? liquid.x[0] > 0.5 : liquid.x[0] < 1e-4);
        }
    }
}

static void flashes_reach_equilibrium(void **state) {
    (void)state;
    mix("acetic-acid", "hexanone");
    for (const mx_kernels *const *kernels = mx_kernels_available(); *kernels; kernels++) {
        for (int at_limit = 0; at_limit < 2; at_limit++) {
            const mx_flash_goal goal = {{0.025, 0.975}, 0, 1, 0.003, at_limit ? NAN : 0.5, false, false};
            mx_flash flash = {.blend = {0, 0, 1}};
            (*kernels)->flash(&mixture, &goal, 1, &flash);
            mx_vector extract, raffinate;
            (*kernels)->potentials(&mixture, 1, &flash.extract, &extract);
            (*kernels)->potentials(&mixture, 1, &flash.raffinate, &raffinate);
            for (int i = 0; i < 3; i++) {
                double mixed =
                    flash.extract[i] + flash.raffinate_share * (flash.raffinate[i] - flash.extract[i]);
                assert_near(extract[i], raffinate[i], 5e-3);
                assert_near(mixed * flash.total_flow, goal.feed[i] + flash.blend[i] * (flash.total_flow - 1),
                            1e-4);
            }
            assert_true(flash.raffinate[1] > 0.95 && flash.extract[1] < 0.2);
            assert_near(at_limit ? flash.raffinate[0] : flash.total_flow, at_limit ? 0.003 : 1.5, 1e-5);
        }
    }
}

/* Of [I | A], elimination leaves A's inverse in place of I. */
static void pivots_invert_a_matrix(void **state) {
    (void)state;
    mx_random random = {5};
    for (const mx_kernels *const *kernels = mx_kernels_available(); *kernels; kernels++) {
        for (int n = 1; n <= 18; n++) {
            mx_tableau_row rows[18] = {{0}}, product[18];
            double transposed[18][18];
            for (int i = 0; i < n; i++) {
                rows[i][i] = 1;
                for (int j = 0; j < n; j++)
                    rows[i][n + j] = transposed[j][i] = mx_random_between(&random, -1, 1) + (i == j) * 20;
            }
            for (int i = 0; i < n; i++)
                (*kernels)->pivot(rows, n, 2 * n, i, n + i);
            (*kernels)->multiply(&(mx_factor){transposed[0], n, n, 1, 18}, rows, n, product);
            for (int i = 0; i < n; i++)
                for (int j = 0; j < n; j++)
                    assert_near(product[i][j], i == j, 1e-14);
        }
    }
}

static void the_first_best_partner_is_found(void **state) {
    (void)state;
    enum { ROOM = 24 };
    mx_random random = {5};
    for (const mx_kernels *const *kernels = mx_kernels_available(); *kernels; kernels++) {
        for (int draw = 0; draw < 400; draw++) {
            int size = 1 + draw % 6, count = 1 + mx_random_below(&random, ROOM), best = -1;
            double own[6], others[6][ROOM], floors[ROOM], ceilings[ROOM], penalties[ROOM], costs[ROOM];
            double expected[ROOM] = {0};
            for (int i = 0; i < size; i++) {
                own[i] = 1 + mx_random_below(&random, 3);
                for (int k = 0; k < ROOM; k++) {
                    others[i][k] = 1 + mx_random_below(&random, 3);
                    expected[k] = fmax(expected[k], own[i] * others[i][k]);
                }
            }
            for (int k = 0; k < ROOM; k++) {
                floors[k] = mx_random_below(&random, 4);
                ceilings[k] = 4 + mx_random_below(&random, 4);
                penalties[k] = k >= count || mx_random_below(&random, 3) == 0 ? INFINITY : 0;
                expected[k] =
                    expected[k] > ceilings[k] ? expected[k] / ceilings[k] : fmax(expected[k], floors[k]);
                best = penalties[k] == 0 && (best < 0 || expected[k] < expected[best]) ? k : best;
            }
            (*kernels)->largest_products(size, own, others[0], ROOM, count, costs);
            (*kernels)->confine(count, floors, ceilings, costs);
            assert_memory_equal(costs, expected, (size_t)count * sizeof *costs);
            assert_int_equal((*kernels)->find_least(count, costs, penalties), best);
        }
    }
}

static void the_environment_chooses_the_instruction_set(void **state) {
    (void)state;
    setenv("MIXENUM_SIMD", "portable", 1);
    assert_string_equal(mx_kernels_choose()->name, "portable");
    unsetenv("MIXENUM_SIMD");
    assert_ptr_equal(mx_kernels_choose(), mx_kernels_available()[0]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ln_gamma_matches_the_reference),
        cmocka_unit_test(derivatives_match_finite_differences),
        cmocka_unit_test(logarithms_are_exact_over_the_whole_range),
        cmocka_unit_test(saturation_finds_the_outermost_roots),
        cmocka_unit_test(flashes_reach_equilibrium),
        cmocka_unit_test(pivots_invert_a_matrix),
        cmocka_unit_test(the_first_best_partner_is_found),
        cmocka_unit_test(the_environment_chooses_the_instruction_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
