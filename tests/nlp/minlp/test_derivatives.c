/* Each operator's first and second derivatives against differences, and its ranges against its values. */
#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/minlp/solve/derivatives.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

enum { VARIABLES = 2, POINTS = 200 };
static const double STEP = 1e-6, EXPONENTS[] = {-3, -2, -0.5, 0.5, 1.5, 2, 3, 4};

/* The operator on curved operands, so that the chain rule is tested too. */
static mx_system system_of(mx_operator op, double exponent) {
    mx_system system = {0};
    mx_graph *graph = &system.graph;
    mx_graph_reset(graph, VARIABLES);
    int product = mx_graph_apply(graph, MX_OP_PRODUCT, (int[]){0, 1});
    int operands[] = {mx_graph_combine(graph, product, 0.5, 0), mx_graph_combine(graph, 1, -0.3, product), 0};
    system.objective = op == MX_OP_POWER ? mx_graph_power(graph, operands[0], exponent)
                                         : mx_graph_apply(graph, op, operands);
    return system;
}

/* The value, and then the gradient. False where it is undefined or steep. */
static bool measure(mx_derivatives *derivatives, const double *x, double *found) {
    int node = derivatives->system->objective;
    if (!mx_derivatives_evaluate(derivatives, x) || !mx_derivatives_differentiate(derivatives))
        return false;
    found[0] = derivatives->values[node], found[1] = found[2] = 0;
    mx_derivatives_add_gradient(derivatives, node, 1, found + 1);
    return fabs(found[1]) + fabs(found[2]) < 100;
}

static bool check_point(mx_derivatives *derivatives, const double *x) {
    double here[1 + VARIABLES], entries[3], hessian[VARIABLES][VARIABLES] = {{0}};
    if (!measure(derivatives, x, here) || !mx_derivatives_hessian(derivatives, 1, NULL, entries))
        return false;
    for (int k = 0; k < derivatives->hessian_count; k++) {
        int row = derivatives->hessian_rows[k], column = derivatives->hessian_columns[k];
        hessian[row][column] = hessian[column][row] = entries[k];
    }
    for (int j = 0; j < VARIABLES; j++) {
        double ahead[1 + VARIABLES], behind[1 + VARIABLES], along[VARIABLES] = {0};
        along[j] = STEP;
        if (!measure(derivatives, (double[]){x[0] + along[0], x[1] + along[1]}, ahead) ||
            !measure(derivatives, (double[]){x[0] - along[0], x[1] - along[1]}, behind))
            return false;
        for (int k = 0; k <= VARIABLES; k++) {
            double exact = k == 0 ? here[1 + j] : hessian[j][k - 1];
            assert_near((ahead[k] - behind[k]) / (2 * STEP), exact, 1e-4 * (1 + fabs(exact)));
        }
    }
    return true;
}

static void check_derivatives(const mx_system *system, mx_random *random) {
    mx_derivatives derivatives;
    assert_true(mx_derivatives_create(&derivatives, system));
    int checked = 0;
    for (int k = 0; k < POINTS; k++) {
        derivatives.smoothing = k % 2 ? 0.1 : 0;
        checked += check_point(
            &derivatives, (double[]){mx_random_between(random, -2, 2), mx_random_between(random, -2, 2)});
    }
    assert_true(checked > POINTS / 10);
    mx_derivatives_free(&derivatives);
}

/* A point's value lies in its box's range, and asking for that value leaves the point's operands in. */
static void check_ranges(const mx_system *system, mx_random *random) {
    const mx_graph *graph = &system->graph;
    int top = system->objective;
    double values[16];
    mx_bounds ranges[16], implied[MX_MOST_OPERANDS];
    bool partial[16] = {0};
    assert_true(graph->count <= 16);
    for (int k = 0; k < 10 * POINTS; k++) {
        for (int j = 0; j < VARIABLES; j++) {
            values[j] = mx_random_between(random, -3, 3);
            ranges[j] = (mx_bounds){values[j] - pow(mx_random_between(random, 0, 2), 3),
                                    values[j] + pow(mx_random_between(random, 0, 2), 3)};
        }
        mx_graph_evaluate(graph, values);
        for (int node = VARIABLES; node < graph->count; node++)
            mx_range_forward(graph, node, ranges, partial);
        if (!isfinite(values[top])) {
            assert_true(partial[top]);
            continue;
        }
        double margin = 1e-9 * (1 + fabs(values[top]));
        assert_near(mx_bounds_clamp(ranges[top], values[top]), values[top], margin);
        int count = mx_range_backward(graph, top, ranges,
                                      (mx_bounds){values[top] - margin, values[top] + margin}, 0, implied);
        for (int i = 0; i < count; i++) {
            double operand = values[mx_graph_operands(graph, top)[i].node];
            assert_near(mx_bounds_clamp(implied[i], operand), operand, 1e-9);
        }
    }
}

static void for_each_operator(void (*check)(const mx_system *, mx_random *)) {
    mx_random random = {1};
    for (mx_operator op = MX_OP_PRODUCT; op < MX_OP_COUNT; op++)
        for (size_t k = 0; k < (op == MX_OP_POWER ? MX_COUNT_OF(EXPONENTS) : 1); k++) {
            mx_system system = system_of(op, EXPONENTS[k]);
            check(&system, &random);
            mx_system_free(&system);
        }
}

static void test_derivatives_match_differences(void **state) {
    (void)state;
    for_each_operator(check_derivatives);
}

static void test_ranges_lose_no_point(void **state) {
    (void)state;
    for_each_operator(check_ranges);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_derivatives_match_differences),
                                       cmocka_unit_test(test_ranges_lose_no_point)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
