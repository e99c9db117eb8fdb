/* Minimise x0 x3 (x0 + x1 + x2) + x2, with x0 x1 x2 x3 >= 25, a sum of squares of 40, and 1 <= x <= 5. */
#include "jobs/bench/probes/probe.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "core/base/memory.h"

enum { N = MX_PROBE_VARIABLES, SOLVES = 301 };

/* Undoes the adapter's own settings, so that the unit is Ipopt as it comes. */
static const mx_ipopt_option DEFAULTS[] = {
    {"bound_relax_factor", "1e-8"}, {"constr_viol_tol", "1e-4"}, {"acceptable_constr_viol_tol", "1e-2"}};

/* The product of x without entries i and j, either of which may be -1. */
static double product_without(const double *x, int i, int j) {
    double product = 1;
    for (int k = 0; k < N; k++)
        product *= k == i || k == j ? 1 : x[k];
    return product;
}

static bool objective(void *context, const double *x, double *f) {
    (void)context;
    *f = x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2];
    return true;
}

static bool gradient(void *context, const double *x, double *values) {
    (void)context;
    double sum = x[0] + x[1] + x[2];
    values[0] = x[3] * (sum + x[0]);
    values[1] = x[0] * x[3];
    values[2] = values[1] + 1;
    values[3] = x[0] * sum;
    return true;
}

static bool constraints(void *context, const double *x, double *g) {
    (void)context;
    g[0] = product_without(x, -1, -1);
    g[1] = x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3];
    return true;
}

static bool jacobian(void *context, const double *x, double *values) {
    (void)context;
    for (int i = 0; i < N; i++) {
        values[i] = product_without(x, i, -1);
        values[N + i] = 2 * x[i];
    }
    return true;
}

static bool hessian(void *context, const double *x, double factor, const double *multipliers,
                    double *values) {
    (void)context;
    const double of_objective[N][N] = {{2 * x[3]}, {x[3]}, {x[3]}, {2 * x[0] + x[1] + x[2], x[0], x[0]}};
    for (int i = 0, k = 0; i < N; i++)
        for (int j = 0; j <= i; j++)
            values[k++] = factor * of_objective[i][j] +
                          (i == j ? 2 * multipliers[1] : multipliers[0] * product_without(x, i, j));
    return true;
}

double mx_probe_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

mx_ipopt_problem mx_probe_dense_problem(void) {
    static const int jacobian_rows[] = {0, 0, 0, 0, 1, 1, 1, 1},
                     jacobian_columns[] = {0, 1, 2, 3, 0, 1, 2, 3};
    static const int hessian_rows[] = {0, 1, 1, 2, 2, 2, 3, 3, 3, 3};
    static const int hessian_columns[] = {0, 0, 1, 0, 1, 2, 0, 1, 2, 3};
    return (mx_ipopt_problem){.variable_count = N,
                              .constraint_count = 2,
                              .jacobian_count = 2 * N,
                              .hessian_count = N * (N + 1) / 2,
                              .jacobian_rows = jacobian_rows,
                              .jacobian_columns = jacobian_columns,
                              .hessian_rows = hessian_rows,
                              .hessian_columns = hessian_columns};
}

static bool solve_once(void) {
    mx_ipopt_problem problem = mx_probe_dense_problem();
    problem.lower = (const double[]){1, 1, 1, 1};
    problem.upper = (const double[]){5, 5, 5, 5};
    problem.constraint_lower = (const double[]){25, 40};
    problem.constraint_upper = (const double[]){MX_IPOPT_INFINITY, 40};
    problem.objective = objective;
    problem.gradient = gradient;
    problem.constraints = constraints;
    problem.jacobian = jacobian;
    problem.hessian = hessian;
    mx_ipopt_settings settings = {.tolerance = 1e-8,
                                  .max_iterations = 3000,
                                  .options = DEFAULTS,
                                  .option_count = MX_COUNT_OF(DEFAULTS)};
    mx_ipopt_point point = {.x = (double[]){1, 5, 5, 1}};
    return mx_ipopt_solve(&problem, &settings, &point) == MX_IPOPT_CONVERGED &&
           fabs(point.objective - 17.014017) < 1e-5;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

mx_code mx_probe_unit(mx_error *error) {
    double seconds[SOLVES];
    for (int i = 0; i < SOLVES; i++) {
        double start = mx_probe_clock();
        if (!solve_once())
            return mx_fail(error, MX_RUNTIME_FAILURE, "Ipopt did not reach the known optimum");
        seconds[i] = mx_probe_clock() - start;
    }
    qsort(seconds, SOLVES, sizeof *seconds, ascending);
    printf("%g\n", seconds[SOLVES / 2]);
    return MX_OK;
}
