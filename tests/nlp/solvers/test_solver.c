#include <stdlib.h>

#include "core/base/memory.h"
#include "enumerate/subsets/subset.h"
#include "nlp/solvers/solver.h"
#include "nlp/thermo/kernels.h"
#include "tests/support/check.h"
#include "tests/support/random.h"
#include "tests/support/study.h"

enum { SAMPLE = 300 };

static const char *const LONG_LISTS[] = {"ibuprofen-100", "acetic-acid-100"};

static void solve_sample(const mx_study *study, bool backwards, mx_record *records) {
    mx_random random = {11};
    for (int k = 0; k < SAMPLE; k++) {
        records[k] = (mx_record){.size = 2 + k % 3};
        mx_subset_unrank(study, records[k].size,
                         mx_random_bits(&random) % mx_subset_count(study, records[k].size),
                         records[k].solvents);
    }
    mx_solver *solver = mx_solver_create(study);
    for (int k = 0; k < SAMPLE; k++)
        mx_solver_solve(solver, MX_METHOD_IPOPT, &records[backwards ? SAMPLE - 1 - k : k]);
    mx_solver_free(solver);
}

static void answers_do_not_depend_on_what_was_solved_before(void **state) {
    (void)state;
    static mx_record forwards[SAMPLE], backwards[SAMPLE];
    for (size_t i = 0; i < MX_COUNT_OF(LONG_LISTS); i++) {
        mx_study study = mx_test_study(LONG_LISTS[i], NULL);
        solve_sample(&study, false, forwards);
        solve_sample(&study, true, backwards);
        for (int k = 0; k < SAMPLE; k++) {
            assert_memory_equal(&forwards[k].objective, &backwards[k].objective, sizeof(double));
            assert_memory_equal(forwards[k].blend, backwards[k].blend, sizeof forwards[k].blend);
        }
        mx_study_free(&study);
    }
}

static void answers_do_not_depend_on_their_batch(void **state) {
    (void)state;
    static mx_record alone[SAMPLE], together[SAMPLE];
    const char *const studies[] = {"ibuprofen-100", "acetic-acid-100", "ibuprofen-crystallisation-100"};
    for (size_t i = 0; i < MX_COUNT_OF(studies); i++) {
        mx_study study = mx_test_study(studies[i], NULL);
        solve_sample(&study, false, alone);
        mx_solver *solver = mx_solver_create(&study);
        for (size_t first = 0, count = 1; first + count <= SAMPLE; first += count++) {
            for (size_t k = first; k < first + count; k++) {
                together[k] = alone[k];
                mx_solver_begin(solver, MX_METHOD_IPOPT, &together[k]);
            }
            mx_solver_finish(solver, MX_METHOD_IPOPT, count, together + first);
        }
        for (int k = 0; k < SAMPLE; k++)
            assert_memory_equal(&alone[k], &together[k], sizeof alone[k]);
        mx_solver_free(solver);
        mx_study_free(&study);
    }
}

static void ipopt_seldom_needs_an_iteration_to_confirm(void **state) {
    (void)state;
    static mx_record records[SAMPLE];
    for (size_t i = 0; i < MX_COUNT_OF(LONG_LISTS); i++) {
        mx_study study = mx_test_study(LONG_LISTS[i], NULL);
        solve_sample(&study, false, records);
        int iterations = 0;
        for (int k = 0; k < SAMPLE; k++)
            iterations += records[k].iterations;
        assert_in_range(iterations, 0, SAMPLE / 10);
        mx_study_free(&study);
    }
}

static void instruction_sets_agree(void **state) {
    (void)state;
    static mx_record fastest[SAMPLE], other[SAMPLE];
    for (size_t i = 0; i < MX_COUNT_OF(LONG_LISTS); i++) {
        mx_study study = mx_test_study(LONG_LISTS[i], NULL);
        solve_sample(&study, false, fastest);
        for (const mx_kernels *const *kernels = mx_kernels_available() + 1; *kernels; kernels++) {
            setenv("MIXENUM_SIMD", (*kernels)->name, 1);
            solve_sample(&study, false, other);
            unsetenv("MIXENUM_SIMD");
            for (int k = 0; k < SAMPLE; k++) {
                assert_int_equal(other[k].status, fastest[k].status);
                if (other[k].status == MX_STATUS_OPTIMAL)
                    assert_near(other[k].objective / fastest[k].objective, 1, 1e-8);
            }
        }
        mx_study_free(&study);
    }
}

static mx_constraint broken_at(const char *name, const char *setting, const char *first, const char *second,
                               double share) {
    mx_study study = mx_test_study(name, setting, NULL);
    mx_solver *solver = mx_solver_create(&study);
    mx_record record = mx_test_subset(&study, first, second, NULL);
    const double blend[MX_MAX_SIZE] = {share, 1 - share};
    mx_violation violation;
    mx_solver_evaluate(solver, blend, &record, &violation);
    assert_int_equal(record.status == MX_STATUS_OPTIMAL, violation.constraint == MX_VIOLATES_NOTHING);
    mx_solver_free(solver);
    mx_study_free(&study);
    return violation.constraint;
}

static void an_infeasible_blend_is_explained(void **state) {
    (void)state;
    assert_int_equal(broken_at("ibuprofen", NULL, "chloroform", "methanol", 0.8), MX_VIOLATES_NOTHING);
    assert_int_equal(broken_at("ibuprofen", NULL, "chloroform", "methanol", 1), MX_VIOLATES_MIN_FRACTION);
    assert_int_equal(broken_at("ibuprofen", NULL, "chloroform", "water", 0.9), MX_VIOLATES_BLEND_STABILITY);
    assert_int_equal(broken_at("ibuprofen-paper", NULL, "chloroform", "water", 0.5),
                     MX_VIOLATES_PAIRWISE_MISCIBILITY);
    assert_int_equal(broken_at("ibuprofen", "bounds={methanol: {max: 0.1}}", "chloroform", "methanol", 0.8),
                     MX_VIOLATES_SOLVENT_BOUNDS);
    assert_int_equal(broken_at("acetic-acid-paper", NULL, "pentanol", NULL, 1),
                     MX_VIOLATES_MAX_RAFFINATE_SOLUTE);
    assert_int_equal(broken_at("acetic-acid-100", NULL, "methanol", "ethanol", 0.5), MX_VIOLATES_EQUILIBRIUM);
    assert_int_equal(broken_at("acetic-acid", "max_raffinate_solvent=1e-3", "hexanone", NULL, 1),
                     MX_VIOLATES_MAX_RAFFINATE_SOLVENT);
}

static void a_spoilt_point_fails_the_recheck_and_can_be_polished(void **state) {
    (void)state;
    const char *const cases[][3] = {{"ibuprofen", "chloroform", "methanol"},
                                    {"acetic-acid", "hexanone", "pentanol"}};
    for (size_t i = 0; i < MX_COUNT_OF(cases); i++) {
        mx_study study = mx_test_study(cases[i][0], NULL);
        mx_solver *solver = mx_solver_create(&study);
        mx_record best = mx_test_subset(&study, cases[i][1], cases[i][2], NULL);
        mx_solver_solve(solver, MX_METHOD_IPOPT, &best);
        assert_int_equal(best.solved_by, MX_SOLVED_BY_IPOPT);
        assert_int_equal(mx_solver_recheck(solver, &best).constraint, MX_VIOLATES_NOTHING);
        mx_record spoilt = best;
        spoilt.objective *= 1 + 1e-5;
        assert_int_equal(mx_solver_recheck(solver, &spoilt).constraint, MX_VIOLATES_EQUILIBRIUM);
        spoilt = best;
        spoilt.blend[0] -= 0.02;
        spoilt.blend[1] += 0.02;
        assert_int_equal(mx_solver_recheck(solver, &spoilt).constraint, MX_VIOLATES_EQUILIBRIUM);
        assert_true(mx_solver_polish(solver, &spoilt));
        assert_near(spoilt.objective, best.objective, 1e-9);
        mx_solver_free(solver);
        mx_study_free(&study);
    }
}

/* Its bounds are nearly dependent rows. Where the native solver fails on those, a report takes minutes. */
static void a_pinned_blend_with_a_trace_needs_no_ipopt(void **state) {
    (void)state;
    mx_study study = mx_test_study("ibuprofen", "solvents=[water, methanol, chloroform]", "min_fraction=0",
                                   "miscibility=none", NULL);
    mx_solver *solver = mx_solver_create(&study);
    for (int step = 0; step <= 50; step++) {
        mx_record record = {.size = 3, .solvents = {0, 1, 2}};
        mx_violation violation;
        mx_solver_evaluate(solver, (double[]){1 - step / 50.0, 0, step / 50.0}, &record, &violation);
        assert_int_equal(record.status, MX_STATUS_OPTIMAL);
        assert_int_equal(record.solved_by, MX_SOLVED_BY_NATIVE);
    }
    mx_solver_free(solver);
    mx_study_free(&study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(answers_do_not_depend_on_what_was_solved_before),
        cmocka_unit_test(answers_do_not_depend_on_their_batch),
        cmocka_unit_test(ipopt_seldom_needs_an_iteration_to_confirm),
        cmocka_unit_test(instruction_sets_agree),
        cmocka_unit_test(a_pinned_blend_with_a_trace_needs_no_ipopt),
        cmocka_unit_test(an_infeasible_blend_is_explained),
        cmocka_unit_test(a_spoilt_point_fails_the_recheck_and_can_be_polished),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
