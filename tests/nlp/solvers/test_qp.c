#include "nlp/solvers/native/qp.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

/* The rows hold at the origin. Some repeat, as limits and bounds often do. */
static void draw_qp(mx_random *random, mx_qp *qp, mx_matrix hessian) {
    int n = qp->unknown_count = 1 + mx_random_below(random, MX_QP_MAX_UNKNOWNS);
    qp->row_count = mx_random_below(random, 30);
    mx_matrix root;
    for (int i = 0; i < n; i++) {
        qp->gradient[i] = mx_random_between(random, -10, 10);
        for (int j = 0; j < n; j++)
            root[i][j] = mx_random_between(random, -1, 1);
    }
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            hessian[i][j] = mx_dot(n, root[i], root[j]) + (i == j ? 0.01 : 0);
    assert_true(mx_cholesky_factor(n, hessian, 0, 0, qp->factor));
    qp->hint_count = 0;
    for (int row = 0; row < qp->row_count; row++) {
        if (mx_random_below(random, 6) == 0)
            qp->hints[qp->hint_count++] = row;
        for (int j = 0; j < n; j++)
            qp->normals[row][j] = row % 5 == 4 ? qp->normals[row - 1][j] : mx_random_between(random, -1, 1);
        qp->lower[row] = mx_random_between(random, -1, 0);
        qp->upper[row] = row % 2 ? INFINITY : mx_random_between(random, 0, 1);
    }
}

static void answers_meet_the_optimality_conditions(void **state) {
    (void)state;
    mx_random random = {3};
    for (int draw = 0; draw < 2000; draw++) {
        mx_qp qp;
        mx_matrix hessian;
        mx_qp_solution solution;
        draw_qp(&random, &qp, hessian);
        assert_true(mx_qp_solve(&qp, &solution));
        int n = qp.unknown_count;
        for (int row = 0; row < qp.row_count; row++) {
            double value = mx_dot(n, qp.normals[row], solution.d);
            assert_true(value > qp.lower[row] - 1e-9 && value < qp.upper[row] + 1e-9);
        }
        for (int k = 0; k < solution.active_count; k++) {
            int row = solution.active[k];
            assert_near(mx_dot(n, qp.normals[row], solution.d),
                        solution.multipliers[k] > 0 ? qp.lower[row] : qp.upper[row], 1e-9);
            mx_add_scaled(n, -solution.multipliers[k], qp.normals[row], qp.gradient);
        }
        for (int i = 0; i < n; i++)
            assert_near(qp.gradient[i] + mx_dot(n, hessian[i], solution.d), 0, 1e-8);
    }
}

static void contradictory_rows_are_reported(void **state) {
    (void)state;
    mx_qp qp = {2, 3, {{1}, {0, 1}}, {0}, {{1, 0}, {0, 1}, {1, 1}}, {1, 1, 0}, {5, 5, 1.9}, 0, {0}};
    mx_qp_solution solution;
    assert_false(mx_qp_solve(&qp, &solution));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(answers_meet_the_optimality_conditions),
        cmocka_unit_test(contradictory_rows_are_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
