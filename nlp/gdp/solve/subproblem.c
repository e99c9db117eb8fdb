#include "nlp/gdp/solve/subproblem.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/clock.h"
#include "core/base/memory.h"
#include "nlp/gdp/solve/presolve.h"

enum { MAX_ITERATIONS = 200 };
static const double TOLERANCE = 1e-9;
/* Inequalities that force an equality between them would leave no interior without this much room. */
static const double INEQUALITY_ROOM = 1e-10;

mx_gdp_solution mx_gdp_solution_create(const mx_gdp_functions *f) {
    return (mx_gdp_solution){mx_allocate((size_t)f->column_count, sizeof(double)),
                             mx_allocate((size_t)f->row_count, sizeof(double)), INFINITY};
}

void mx_gdp_solution_free(mx_gdp_solution *solution) {
    free(solution->point);
    free(solution->multipliers);
}

/* Some entries of a sparse matrix: where each is in the whole, and its row and column in the part. */
typedef struct {
    int count;
    int *sources, *rows, *columns;
} pattern;

/* What presolve leaves of the model. */
typedef struct {
    mx_gdp_functions *functions;
    mx_gdp_solution *solution;
    double deadline;
    int column_count, row_count;
    int *columns, *rows; /* their indices in the whole */
    pattern jacobian, hessian;
} reduced;

static double *expand(const reduced *r, const double *x) {
    for (int j = 0; j < r->column_count; j++)
        r->solution->point[r->columns[j]] = x[j];
    return r->solution->point;
}

static void expand_multipliers(const reduced *r, const double *multipliers) {
    for (int i = 0; i < r->row_count; i++)
        r->solution->multipliers[r->rows[i]] = multipliers[i];
}

static void gather(int count, const int *sources, const double *whole, double *part) {
    for (int k = 0; k < count; k++)
        part[k] = whole[sources[k]];
}

static bool objective(void *context, const double *x, double *f) {
    const reduced *r = context;
    const double *point = expand(r, x);
    *f = 0;
    for (int j = 0; j < r->functions->column_count; j++)
        *f += r->functions->cost[j] * point[j];
    return true;
}

static bool gradient(void *context, const double *x, double *values) {
    const reduced *r = context;
    (void)x;
    gather(r->column_count, r->columns, r->functions->cost, values);
    return true;
}

static bool constraints(void *context, const double *x, double *g) {
    const reduced *r = context;
    if (!mx_gdp_functions_evaluate(r->functions, expand(r, x), false))
        return false;
    for (int i = 0; i < r->row_count; i++)
        g[i] = mx_gdp_functions_row(r->functions, r->rows[i], r->solution->point);
    return true;
}

static bool jacobian(void *context, const double *x, double *values) {
    const reduced *r = context;
    if (!mx_gdp_functions_evaluate(r->functions, expand(r, x), true))
        return false;
    gather(r->jacobian.count, r->jacobian.sources, r->functions->entries, values);
    return true;
}

/* Ipopt needs this once in every iteration and stops if it fails, which is how the deadline is kept. */
static bool hessian(void *context, const double *x, double objective_factor, const double *multipliers,
                    double *values) {
    const reduced *r = context;
    (void)objective_factor;
    expand_multipliers(r, multipliers);
    if (mx_clock_seconds() > r->deadline ||
        !mx_gdp_functions_hessian(r->functions, expand(r, x), r->solution->multipliers))
        return false;
    gather(r->hessian.count, r->hessian.sources, r->functions->hessian, values);
    return true;
}

static pattern pattern_create(int capacity) {
    size_t size = (size_t)capacity + 1;
    int *block = mx_allocate(3 * size, sizeof *block);
    return (pattern){0, block, block + size, block + 2 * size};
}

static void pattern_add(pattern *p, int source, int row, int column) {
    if (row < 0 || column < 0)
        return;
    p->sources[p->count] = source;
    p->rows[p->count] = row;
    p->columns[p->count++] = column;
}

static void reduce(reduced *r, const double *lower, const double *upper, const bool *needed) {
    const mx_gdp_functions *f = r->functions;
    int *position = mx_allocate((size_t)f->column_count, sizeof *position);
    r->columns = mx_allocate((size_t)f->column_count, sizeof *r->columns);
    for (int j = 0; j < f->column_count; j++) {
        r->solution->point[j] = fmax(lower[j], fmin(r->solution->point[j], upper[j]));
        position[j] = lower[j] < upper[j] ? r->column_count : -1;
        if (position[j] >= 0)
            r->columns[r->column_count++] = j;
    }
    r->rows = mx_allocate((size_t)f->row_count, sizeof *r->rows);
    r->jacobian = pattern_create(f->row_starts[f->row_count]);
    for (int i = 0; i < f->row_count; i++) {
        if (!needed[i])
            continue;
        for (int k = f->row_starts[i]; k < f->row_starts[i + 1]; k++)
            pattern_add(&r->jacobian, k, r->row_count, position[f->entry_columns[k]]);
        r->rows[r->row_count++] = i;
    }
    r->hessian = pattern_create(f->hessian_count);
    for (int k = 0; k < f->hessian_count; k++)
        pattern_add(&r->hessian, k, position[f->hessian_rows[k]], position[f->hessian_columns[k]]);
    free(position);
}

/* The starts are nearly feasible and hold tiny mole fractions, which Ipopt's defaults would push away. The
 * ordering is the one that expects dense rows, which long lists give. */
static mx_ipopt_outcome call_ipopt(const mx_ipopt_problem *problem, const mx_study *study,
                                   mx_ipopt_point *point) {
    static const mx_ipopt_option own[] = {{"bound_push", "1e-7"},
                                          {"bound_frac", "1e-7"},
                                          {"mu_init", "1e-5"},
                                          {"mumps_pivot_order", "6"},
                                          {"bound_mult_init_method", "mu-based"}};
    int own_count = (int)MX_COUNT_OF(own), count = own_count + study->ipopt_option_count;
    mx_ipopt_option *options = mx_allocate((size_t)count, sizeof *options);
    for (int i = 0; i < count; i++)
        options[i] = i < own_count ? own[i] : study->ipopt_options[i - own_count];
    mx_ipopt_settings settings = {
        .tolerance = TOLERANCE, .max_iterations = MAX_ITERATIONS, .options = options, .option_count = count};
    mx_ipopt_outcome outcome = mx_ipopt_solve(problem, &settings, point);
    free(options);
    return outcome;
}

static mx_ipopt_outcome solve_reduced(reduced *r, const mx_study *study, const double *lower,
                                      const double *upper) {
    size_t n = (size_t)r->column_count, m = (size_t)r->row_count;
    double *x = mx_allocate(3 * (n + m), sizeof *x), *x_lower = x + n, *x_upper = x + 2 * n;
    double *multipliers = x + 3 * n, *g_lower = multipliers + m, *g_upper = multipliers + 2 * m;
    gather(r->column_count, r->columns, r->solution->point, x);
    gather(r->column_count, r->columns, lower, x_lower);
    for (size_t j = 0; j < n; j++)
        x_upper[j] = fmin(upper[r->columns[j]], MX_IPOPT_INFINITY);
    for (size_t i = 0; i < m; i++) {
        double from = r->functions->row_lower[r->rows[i]], to = r->functions->row_upper[r->rows[i]];
        double room = from < to ? INEQUALITY_ROOM : 0;
        g_lower[i] = fmax(from - room, -MX_IPOPT_INFINITY);
        g_upper[i] = fmin(to + room, MX_IPOPT_INFINITY);
    }
    mx_ipopt_problem problem = {.variable_count = r->column_count,
                                .constraint_count = r->row_count,
                                .lower = x_lower,
                                .upper = x_upper,
                                .constraint_lower = g_lower,
                                .constraint_upper = g_upper,
                                .jacobian_count = r->jacobian.count,
                                .jacobian_rows = r->jacobian.rows,
                                .jacobian_columns = r->jacobian.columns,
                                .hessian_count = r->hessian.count,
                                .hessian_rows = r->hessian.rows,
                                .hessian_columns = r->hessian.columns,
                                .context = r,
                                .objective = objective,
                                .gradient = gradient,
                                .constraints = constraints,
                                .jacobian = jacobian,
                                .hessian = hessian};
    mx_ipopt_point point = {.x = x, .multipliers = multipliers};
    mx_ipopt_outcome outcome = call_ipopt(&problem, study, &point);
    objective(r, x, &r->solution->cost);
    expand_multipliers(r, multipliers);
    free(x);
    return outcome;
}

mx_ipopt_outcome mx_gdp_subproblem_solve(mx_gdp_functions *f, const mx_study *study, const bool *fixed,
                                         double deadline, mx_gdp_solution *solution) {
    size_t count = (size_t)f->column_count;
    double *lower = mx_allocate(2 * count, sizeof *lower), *upper = lower + count;
    bool *needed = mx_allocate((size_t)f->row_count, sizeof *needed);
    for (int j = 0; j < f->column_count; j++) {
        bool kept = fixed ? fixed[j] : j >= f->column_count - f->binary_count;
        lower[j] = kept ? solution->point[j] : f->lower[j];
        upper[j] = kept ? solution->point[j] : f->upper[j];
    }
    memset(solution->multipliers, 0, (size_t)f->row_count * sizeof(double));

    mx_ipopt_outcome outcome = MX_IPOPT_INFEASIBLE;
    if (mx_gdp_presolve(f, lower, upper, needed)) {
        reduced r = {.functions = f, .solution = solution, .deadline = deadline};
        reduce(&r, lower, upper, needed);
        outcome = solve_reduced(&r, study, lower, upper);
        free(r.columns);
        free(r.rows);
        free(r.jacobian.sources);
        free(r.hessian.sources);
    }
    free(lower);
    free(needed);
    /* Only a row that presolve set aside can be broken, and no free variable could mend it. */
    if (outcome == MX_IPOPT_CONVERGED &&
        mx_gdp_functions_violation(f, solution->point) > MX_RECHECK_TOLERANCE)
        return MX_IPOPT_INFEASIBLE;
    return outcome;
}
