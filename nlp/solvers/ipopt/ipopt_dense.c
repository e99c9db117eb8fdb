#include "nlp/solvers/ipopt/ipopt_dense.h"

#include <string.h>

#include "core/base/dense.h"

enum {
    MAX_JACOBIAN = MX_NLP_MAX_ROWS * MX_NLP_MAX_VARIABLES,
    MAX_HESSIAN = MX_NLP_MAX_VARIABLES * (MX_NLP_MAX_VARIABLES + 1) / 2
};

static const double FAINT_ROW = 1e-6;
/* A near solve goes on afresh from its end if a scale there is off by this factor. */
static const double MOST_DRIFT = 4;
enum { MAX_RESTARTS = 4 };
static const int MAX_ITERATIONS[] = {[MX_IPOPT_COLD] = 150, [MX_IPOPT_NEAR] = 60, [MX_IPOPT_WARM] = 30};

/* Ipopt asks for each quantity in turn, and the NLP computes them together. Ipopt's variables are
 * z = (x - origin) / scale, so that their bounds are 0 or none and its set-up can be used again. */
typedef struct {
    const mx_nlp *nlp;
    size_t point_bytes;
    bool evaluated, finite;
    mx_point origin, scale, z, x;
    double row_scale[MX_NLP_MAX_ROWS];
    mx_nlp_values values;
} cache;

static void place(const cache *last, const double *z, double *x) {
    for (int j = 0; j < last->nlp->variable_count; j++)
        x[j] = last->origin[j] + last->scale[j] * z[j];
}

static bool evaluate_at(cache *last, const double *z) {
    if (last->evaluated && memcmp(last->z, z, last->point_bytes) == 0)
        return last->finite;
    memcpy(last->z, z, last->point_bytes);
    place(last, z, last->x);
    last->nlp->evaluate(last->nlp->context, last->x, &last->values);
    double sum = last->values.objective;
    for (int j = 0; j < last->nlp->variable_count; j++) {
        sum += last->values.gradient[j] *= last->scale[j];
        for (int r = 0; r < last->nlp->row_count; r++)
            sum += last->values.jacobian[r][j] *= last->scale[j] * last->row_scale[r];
    }
    for (int r = 0; r < last->nlp->row_count; r++)
        sum += last->values.rows[r] *= last->row_scale[r];
    last->evaluated = true;
    return last->finite = isfinite(sum);
}

static bool objective(void *context, const double *z, double *f) {
    cache *last = context;
    bool finite = evaluate_at(last, z);
    *f = last->values.objective;
    return finite;
}

static bool gradient(void *context, const double *z, double *result) {
    cache *last = context;
    bool finite = evaluate_at(last, z);
    memcpy(result, last->values.gradient, last->point_bytes);
    return finite;
}

static bool constraints(void *context, const double *z, double *g) {
    cache *last = context;
    bool finite = evaluate_at(last, z);
    memcpy(g, last->values.rows, (size_t)last->nlp->row_count * sizeof *g);
    return finite;
}

static bool jacobian(void *context, const double *z, double *result) {
    cache *last = context;
    bool finite = evaluate_at(last, z);
    for (int r = 0; r < last->nlp->row_count; r++)
        memcpy(result + r * last->nlp->variable_count, last->values.jacobian[r], last->point_bytes);
    return finite;
}

static bool hessian(void *context, const double *z, double factor, const double *multipliers,
                    double *result) {
    cache *last = context;
    if (!evaluate_at(last, z))
        return false;
    mx_point dense[MX_NLP_MAX_VARIABLES];
    double sum = 0, weights[MX_NLP_MAX_ROWS];
    for (int r = 0; r < last->nlp->row_count; r++)
        weights[r] = multipliers[r] * last->row_scale[r];
    last->nlp->hessian(last->nlp->context, factor, weights, dense);
    for (int i = 0; i < last->nlp->variable_count; i++)
        for (int j = 0; j <= i; j++)
            sum += *result++ = dense[i][j] * last->scale[i] * last->scale[j];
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

/* A near start takes the NLP's own scales there. */
static void choose_variables(cache *last, mx_ipopt_start start, const double *x, double *z, double *lower) {
    const mx_nlp *nlp = last->nlp;
    for (int j = 0; j < nlp->variable_count; j++) {
        last->origin[j] = isfinite(nlp->lower[j]) ? nlp->lower[j] : 0;
        lower[j] = isfinite(nlp->lower[j]) ? 0 : -MX_IPOPT_INFINITY;
        last->x[j] = mx_max(x[j], nlp->lower[j]);
    }
    if (start == MX_IPOPT_NEAR)
        nlp->evaluate(nlp->context, last->x, &last->values);
    for (int j = 0; j < nlp->variable_count; j++) {
        last->scale[j] = start == MX_IPOPT_NEAR && last->values.scale[j] > 0 ? last->values.scale[j] : 1;
        z[j] = (last->x[j] - last->origin[j]) / last->scale[j];
    }
}

/* Ipopt's tolerance is absolute, so it would not see the blend's limits where the solvent flow vanishes. */
static void magnify_faint_rows(cache *last, mx_ipopt_start start) {
    for (int r = 0; r < last->nlp->row_count; r++) {
        double size = start == MX_IPOPT_NEAR ? fabs(last->values.rows[r]) : 1;
        for (int j = 0; start == MX_IPOPT_NEAR && j < last->nlp->variable_count; j++)
            size = mx_max(size, fabs(last->values.jacobian[r][j]) * last->scale[j]);
        last->row_scale[r] = size > 0 && size < FAINT_ROW ? 1 / size : 1;
    }
}

/* Ipopt's tolerances are in the scales of its start, so it stops early or crawls where those no longer fit.
 */
static bool has_drifted(const cache *used, const double *x) {
    const mx_nlp *nlp = used->nlp;
    cache fresh = {.nlp = nlp};
    mx_point z, lower;
    choose_variables(&fresh, MX_IPOPT_NEAR, x, z, lower);
    magnify_faint_rows(&fresh, MX_IPOPT_NEAR);
    double drift = 1;
    for (int j = 0; j < nlp->variable_count; j++)
        drift = mx_max(mx_max(fresh.scale[j] / used->scale[j], used->scale[j] / fresh.scale[j]), drift);
    for (int r = 0; r < nlp->row_count; r++)
        drift = mx_max(fresh.row_scale[r] / used->row_scale[r], drift);
    return drift > MOST_DRIFT;
}

/* An interior point gives a small multiplier even to a bound that does not bind. */
static void identify_active_bounds(int n, const double *z, double *multipliers) {
    for (int j = 0; j < n; j++)
        if (z[j] > multipliers[j])
            multipliers[j] = 0;
}

static mx_nlp_outcome solve_scaled(const mx_nlp *nlp, mx_ipopt_start start, mx_ipopt_series *series,
                                   mx_nlp_solution *solution, bool *again) {
    int n = nlp->variable_count, m = nlp->row_count;
    int jacobian_rows[MAX_JACOBIAN], jacobian_columns[MAX_JACOBIAN], hessian_rows[MAX_HESSIAN],
        hessian_columns[MAX_HESSIAN];
    mx_point z, lower, upper, upper_multipliers = {0};
    double row_lower[MX_NLP_MAX_ROWS] = {0}, row_upper[MX_NLP_MAX_ROWS], multipliers[MX_NLP_MAX_ROWS];
    cache last = {.nlp = nlp, .point_bytes = (size_t)n * sizeof(double)};
    choose_variables(&last, start, solution->x, z, lower);
    magnify_faint_rows(&last, start);
    for (int j = 0; j < n; j++)
        upper[j] = MX_IPOPT_INFINITY;
    for (int r = 0; r < m; r++) {
        row_upper[r] = r < nlp->equality_count ? 0 : MX_IPOPT_INFINITY;
        multipliers[r] = start == MX_IPOPT_WARM ? -solution->multipliers[r] : 0;
    }
    int entries = dense_pattern(m, n, false, jacobian_rows, jacobian_columns);
    int triangle = dense_pattern(n, n, true, hessian_rows, hessian_columns);
    /* clang-format off */
    const mx_ipopt_problem problem = {n, m, lower, upper, row_lower, row_upper, entries, triangle,
                                      jacobian_rows, jacobian_columns, hessian_rows, hessian_columns,
                                      &last, objective, gradient, constraints, jacobian, hessian};
    const mx_ipopt_settings settings = {MX_IPOPT_TOLERANCE, MAX_ITERATIONS[start], start,
                                        series->study->ipopt_options,
                                        series->study->ipopt_option_count, series->pool};
    /* clang-format on */
    mx_ipopt_point point = {z, multipliers, solution->bound_multipliers, upper_multipliers, 0, 0, false};
    mx_ipopt_outcome outcome = mx_ipopt_solve(&problem, &settings, &point);
    series->iterations += point.iterations;
    series->aborted |= point.aborted;
    if (outcome == MX_IPOPT_CONVERGED && start != MX_IPOPT_WARM)
        identify_active_bounds(n, z, solution->bound_multipliers);
    place(&last, z, solution->x);
    solution->objective = point.objective;
    for (int j = 0; outcome == MX_IPOPT_CONVERGED && j < n; j++)
        solution->bound_multipliers[j] /= last.scale[j];
    for (int r = 0; r < m; r++)
        solution->multipliers[r] = -multipliers[r] * last.row_scale[r];
    /* On a sharply curved cut Ipopt can go round in circles, which a fresh start breaks. */
    bool circles = series->persists && point.iterations >= MAX_ITERATIONS[start];
    *again = start == MX_IPOPT_NEAR && outcome != MX_IPOPT_INFEASIBLE && !point.aborted &&
             (circles || has_drifted(&last, solution->x));
    return outcome == MX_IPOPT_CONVERGED    ? MX_NLP_CONVERGED
           : outcome == MX_IPOPT_INFEASIBLE ? MX_NLP_INFEASIBLE
                                            : MX_NLP_STUCK;
}

mx_nlp_outcome mx_ipopt_solve_dense(const mx_nlp *nlp, mx_ipopt_start start, mx_ipopt_series *series,
                                    mx_nlp_solution *solution) {
    bool again = false;
    mx_nlp_outcome outcome = solve_scaled(nlp, start, series, solution, &again);
    for (int restarts = 0; again && restarts < MAX_RESTARTS; restarts++) {
        mx_nlp_solution further = *solution;
        mx_nlp_outcome next = solve_scaled(nlp, start, series, &further, &again);
        if (outcome == MX_NLP_CONVERGED && next != MX_NLP_CONVERGED)
            break;
        *solution = further;
        outcome = next;
    }
    return outcome;
}
