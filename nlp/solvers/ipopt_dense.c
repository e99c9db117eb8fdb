#include "nlp/solvers/ipopt_dense.h"

#include <string.h>

#include "core/dense.h"

enum {
    MAX_JACOBIAN = MX_MAX_ROWS * MX_MAX_VARIABLES,
    MAX_HESSIAN = MX_MAX_VARIABLES * (MX_MAX_VARIABLES + 1) / 2
};

/* Ipopt asks for each quantity in turn, and the NLP computes them together. */
typedef struct {
    const mx_nlp *nlp;
    size_t point_bytes;
    bool evaluated, finite;
    mx_point x;
    mx_nlp_values values;
} cache;

static bool evaluate_at(cache *last, const double *x) {
    if (!last->evaluated || memcmp(last->x, x, last->point_bytes) != 0) {
        memcpy(last->x, x, last->point_bytes);
        last->nlp->evaluate(last->nlp->context, last->x, &last->values);
        double sum = last->values.objective;
        for (int r = 0; r < last->nlp->row_count; r++)
            sum += last->values.rows[r] +
                   mx_dot(last->nlp->variable_count, last->values.jacobian[r], last->values.jacobian[r]);
        last->evaluated = true;
        last->finite = isfinite(sum);
    }
    return last->finite;
}

static bool objective(void *context, const double *x, double *f) {
    cache *last = context;
    bool finite = evaluate_at(last, x);
    *f = last->values.objective;
    return finite;
}

static bool gradient(void *context, const double *x, double *result) {
    cache *last = context;
    bool finite = evaluate_at(last, x);
    memcpy(result, last->values.gradient, last->point_bytes);
    return finite;
}

static bool constraints(void *context, const double *x, double *g) {
    cache *last = context;
    bool finite = evaluate_at(last, x);
    memcpy(g, last->values.rows, (size_t)last->nlp->row_count * sizeof *g);
    return finite;
}

static bool jacobian(void *context, const double *x, double *result) {
    cache *last = context;
    bool finite = evaluate_at(last, x);
    for (int r = 0; r < last->nlp->row_count; r++)
        memcpy(result + r * last->nlp->variable_count, last->values.jacobian[r], last->point_bytes);
    return finite;
}

static bool hessian(void *context, const double *x, double factor, const double *multipliers,
                    double *result) {
    cache *last = context;
    if (!evaluate_at(last, x))
        return false;
    mx_point dense[MX_MAX_VARIABLES];
    double sum = 0;
    last->nlp->hessian(last->nlp->context, factor, multipliers, dense);
    for (int i = 0; i < last->nlp->variable_count; i++)
        for (int j = 0; j <= i; j++)
            sum += *result++ = dense[i][j];
    return isfinite(sum);
}

static int dense_pattern(int row_count, int column_count, bool triangle, int *rows, int *columns) {
    int count = 0;
    for (int i = 0; i < row_count; i++) {
        for (int j = 0; j < (triangle ? i + 1 : column_count); j++, count++) {
            rows[count] = i;
            columns[count] = j;
        }
    }
    return count;
}

mx_nlp_outcome mx_ipopt_solve_dense(const mx_nlp *nlp, const mx_study *study, mx_ipopt_pool *warm,
                                    mx_nlp_solution *solution, int *iterations) {
    int n = nlp->variable_count, m = nlp->row_count;
    int jacobian_rows[MAX_JACOBIAN], jacobian_columns[MAX_JACOBIAN], hessian_rows[MAX_HESSIAN],
        hessian_columns[MAX_HESSIAN];
    mx_point lower, upper, upper_multipliers = {0};
    double row_lower[MX_MAX_ROWS] = {0}, row_upper[MX_MAX_ROWS], multipliers[MX_MAX_ROWS];
    for (int j = 0; j < n; j++) {
        lower[j] = mx_max(nlp->lower[j], -MX_IPOPT_INFINITY);
        upper[j] = MX_IPOPT_INFINITY;
    }
    for (int r = 0; r < m; r++) {
        row_upper[r] = r < nlp->equality_count ? 0 : MX_IPOPT_INFINITY;
        multipliers[r] = warm ? -solution->multipliers[r] : 0;
    }
    cache last = {.nlp = nlp, .point_bytes = (size_t)n * sizeof(double)};
    int entries = dense_pattern(m, n, false, jacobian_rows, jacobian_columns);
    int triangle = dense_pattern(n, n, true, hessian_rows, hessian_columns);
    /* clang-format off */
    const mx_ipopt_problem problem = {n, m, lower, upper, row_lower, row_upper, entries, triangle,
                                      jacobian_rows, jacobian_columns, hessian_rows, hessian_columns,
                                      &last, objective, gradient, constraints, jacobian, hessian};
    /* clang-format on */
    const mx_ipopt_settings settings = {
        1e-9, warm ? 30 : 150, warm != NULL, study->ipopt_options, study->ipopt_option_count, warm};
    mx_ipopt_point point = {solution->x, multipliers, solution->bound_multipliers, upper_multipliers, 0, 0};
    mx_ipopt_outcome outcome = mx_ipopt_solve(&problem, &settings, &point);
    *iterations += point.iterations;
    solution->objective = point.objective;
    for (int r = 0; r < m; r++)
        solution->multipliers[r] = -multipliers[r];
    return outcome == MX_IPOPT_CONVERGED    ? MX_NLP_CONVERGED
           : outcome == MX_IPOPT_INFEASIBLE ? MX_NLP_INFEASIBLE
                                            : MX_NLP_STUCK;
}
