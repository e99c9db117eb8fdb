/* Both solvers on: minimise -x - 2y on the unit circle, with x >= floor and y <= 0.8. */
#include <stdio.h>

#include "nlp/solvers/ipopt/ipopt.h"
#include "nlp/solvers/ipopt/ipopt_batch.h"
#include "nlp/solvers/ipopt/ipopt_dense.h"
#include "nlp/solvers/native/native.h"
#include "tests/support/check.h"

static void evaluate(void *context, const double *x, mx_nlp_values *values) {
    (void)context;
    *values = (mx_nlp_values){-x[0] - 2 * x[1],
                              {-1, -2},
                              {1, 1},
                              {x[0] * x[0] + x[1] * x[1] - 1, 0.8 - x[1]},
                              {{2 * x[0], 2 * x[1]}, {0, -1}}};
}

static void hessian(void *context, double objective_weight, const double *weights, mx_point *result) {
    (void)context;
    (void)objective_weight;
    result[0][0] = result[1][1] = 2 * weights[0];
    result[0][1] = result[1][0] = 0;
}

static void forget_nothing(void *context) {
    (void)context;
}

static mx_nlp circle(double floor) {
    return (mx_nlp){2, 1, 2, {floor, -INFINITY}, NULL, evaluate, hessian, forget_nothing};
}

static mx_nlp_outcome solve_natively(const mx_nlp *nlp, mx_nlp_solution *solution) {
    return mx_native_solve(mx_kernels_choose(), nlp, (mx_native_memory){0}, solution);
}

static void assert_optimum(const mx_nlp_solution *solution) {
    assert_near(solution->x[0], 0.6, 1e-8);
    assert_near(solution->x[1], 0.8, 1e-8);
    assert_near(solution->multipliers[0], -1 / 1.2, 1e-7);
    assert_near(solution->multipliers[1], 2 - 1.6 / 1.2, 1e-7);
}

static void ipopt_accepts_the_native_point_and_multipliers_at_once(void **state) {
    (void)state;
    const mx_nlp nlp = circle(0);
    const mx_study study = {0};
    mx_nlp_solution solution = {.x = {2, -1}};
    mx_ipopt_series series = {.study = &study};
    assert_int_equal(solve_natively(&nlp, &solution), MX_NLP_CONVERGED);
    assert_optimum(&solution);
    series.pool = mx_ipopt_pool_create();
    assert_int_equal(mx_ipopt_solve_dense(&nlp, MX_IPOPT_WARM, &series, &solution), MX_NLP_CONVERGED);
    assert_optimum(&solution);
    assert_int_equal(series.iterations, 0);
    const mx_nlp tighter = circle(0.7);
    assert_int_equal(solve_natively(&tighter, &solution), MX_NLP_CONVERGED);
    solution.x[0] = 0.6;
    assert_int_equal(mx_ipopt_solve_dense(&tighter, MX_IPOPT_WARM, &series, &solution), MX_NLP_CONVERGED);
    assert_near(solution.x[0], 0.7, 1e-8);
    mx_ipopt_pool_free(series.pool);
}

/* Minimise 500,000 x with x = 0. Ipopt's usual scaling would let this loosen the test of its neighbours. */
static void add_steep_block(mx_ipopt_batch *batch) {
    const mx_nlp line = {.variable_count = 1, .equality_count = 1, .row_count = 1, .lower = {-INFINITY}};
    mx_ipopt_batch_add(
        batch, &(mx_ipopt_block){&line, {.multipliers = {5e5}}, {.gradient = {5e5}, .jacobian = {{1}}}});
}

/* One block in a batch is moved along the circle, off it, or given a wrong multiplier. */
static void a_batch_is_confirmed_only_if_every_block_is_optimal(void **state) {
    (void)state;
    enum { BLOCKS = 50 };
    const double faults[][3] = {{0, 0, 0},    {8e-8, -6e-8, 0}, {1e-8, 0, 0},
                                {0, 0, 1e-8}, {0, 0, 0},        {NAN, 0, 0}};
    mx_ipopt_batch *batch = mx_ipopt_batch_create();
    for (size_t k = 0; k < sizeof faults / sizeof *faults; k++) {
        bool sound = faults[k][0] == 0 && faults[k][2] == 0;
        for (size_t place = 0; place < BLOCKS; place++) {
            const mx_nlp nlp = circle(place % 2 ? 0.7 : 0);
            mx_nlp_solution point = {.x = {2, -1}};
            assert_int_equal(solve_natively(&nlp, &point), MX_NLP_CONVERGED);
            assert_int_equal(solve_natively(&nlp, &point), MX_NLP_CONVERGED);
            if (place == 8 * k) {
                point.x[0] += faults[k][0];
                point.x[1] += faults[k][1];
                point.multipliers[0] += faults[k][2];
            }
            mx_ipopt_block block;
            mx_ipopt_block_evaluate(&block, &nlp, &point);
            assert_int_equal(mx_ipopt_block_is_promising(&block), sound || place != 8 * k);
            mx_ipopt_batch_add(batch, &block);
        }
        add_steep_block(batch);
        assert_int_equal(mx_ipopt_batch_confirm(batch), sound);
    }
    mx_ipopt_batch_free(batch);
}

static void count_evaluation(void *context, const double *x, mx_nlp_values *values) {
    ++*(int *)context;
    evaluate(NULL, x, values);
}

static int evaluations_from(double x, double y, mx_native_memory memory, mx_nlp_solution *solution) {
    int count = 0;
    mx_nlp nlp = circle(0);
    nlp.context = &count;
    nlp.evaluate = count_evaluation;
    *solution = (mx_nlp_solution){.x = {x, y}};
    assert_int_equal(mx_native_solve(mx_kernels_choose(), &nlp, memory, solution), MX_NLP_CONVERGED);
    return count;
}

static void a_solve_ends_where_it_joins_a_finished_one(void **state) {
    (void)state;
    static mx_trail trail;
    mx_nlp_solution best, other = {.x = {2, -1}};
    const mx_nlp infeasible = circle(1.5);
    mx_native_solve(mx_kernels_choose(), &infeasible, (mx_native_memory){.trail = &trail}, &other);
    assert_int_equal(trail.finished, 0);

    evaluations_from(0.8, -0.6, (mx_native_memory){.trail = &trail}, &best);
    assert_optimum(&best);
    const mx_native_memory memory = {&best, &trail};
    assert_int_equal(evaluations_from(0.8, -0.6, memory, &other), 1);
    assert_near(other.objective, best.objective, 0);
    assert_int_equal(evaluations_from(0.805, -0.595, memory, &other), 1);
    assert_true(evaluations_from(0.805, -0.595, (mx_native_memory){.best = &best}, &other) > 3);
    assert_true(evaluations_from(0.1, -1, memory, &other) > 1);
}

static void both_report_an_infeasible_problem(void **state) {
    (void)state;
    const mx_nlp nlp = circle(1.5);
    const mx_study study = {0};
    mx_nlp_solution native = {.x = {2, -1}}, ipopt = native;
    mx_ipopt_series series = {.study = &study};
    assert_int_equal(solve_natively(&nlp, &native), MX_NLP_INFEASIBLE);
    assert_int_equal(mx_ipopt_solve_dense(&nlp, MX_IPOPT_COLD, &series, &ipopt), MX_NLP_INFEASIBLE);
}

static void ipopt_obeys_the_study_and_not_a_stray_options_file(void **state) {
    (void)state;
    FILE *stray = fopen("ipopt.opt", "w");
    assert_non_null(stray);
    fputs("max_iter 1\nmax_cpu_time 1e-9\n", stray);
    fclose(stray);
    const mx_nlp nlp = circle(0);
    mx_ipopt_option option = {"max_iter", "1"};
    mx_study study = {.ipopt_options = &option};
    mx_nlp_solution solution = {.x = {2, -1}}, cut_short = solution;
    mx_ipopt_series series = {.study = &study};
    assert_int_equal(mx_ipopt_solve_dense(&nlp, MX_IPOPT_COLD, &series, &solution), MX_NLP_CONVERGED);
    assert_optimum(&solution);
    assert_false(series.aborted);
    study.ipopt_option_count = 1;
    assert_int_equal(mx_ipopt_solve_dense(&nlp, MX_IPOPT_COLD, &series, &cut_short), MX_NLP_STUCK);
    assert_true(series.aborted);
    remove("ipopt.opt");
}

static void options_of_every_type_are_checked(void **state) {
    (void)state;
    const mx_ipopt_option good[] = {
        {"max_iter", "7"}, {"tol", "1e-6"}, {"tol", "1"}, {"mu_strategy", "adaptive"}};
    const mx_ipopt_option bad[] = {
        {"max_iter", "1.5"}, {"tol", "-1"}, {"tolerance", "1"}, {"output_file", "log"}};
    mx_error error;
    for (int i = 0; i < 4; i++) {
        assert_int_equal(mx_ipopt_check_option(&good[i], &error), MX_OK);
        assert_int_equal(mx_ipopt_check_option(&bad[i], &error), MX_BAD_INPUT);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ipopt_accepts_the_native_point_and_multipliers_at_once),
        cmocka_unit_test(a_batch_is_confirmed_only_if_every_block_is_optimal),
        cmocka_unit_test(a_solve_ends_where_it_joins_a_finished_one),
        cmocka_unit_test(both_report_an_infeasible_problem),
        cmocka_unit_test(ipopt_obeys_the_study_and_not_a_stray_options_file),
        cmocka_unit_test(options_of_every_type_are_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
