#include "nlp/minlp/solve/local.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/minlp/solve/shortfall.h"
#include "nlp/solvers/ipopt/ipopt.h"

enum { MOST_ITERATIONS = 300 };
/* Inequalities give by a little, so that Ipopt has an interior where they leave none. */
static const double TOLERANCE = 1e-8, INEQUALITY_SLACK = 1e-9, DEPENDENT_SLACK = 1e-7;

/* Newton's method stalls at a kink, so it is rounded, and less each time. */
static const double SMOOTHINGS[] = {1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7};

/* Ipopt has one more variable than the system, in no row, so that it never takes the problem for square. */
typedef struct {
    mx_derivatives *derivatives;
    const mx_local_request *request;
    double *x; /* where the derivatives are */
    bool evaluated, defined, differentiated;
} session;

static bool evaluate(session *self, const double *x) {
    size_t size = (size_t)self->derivatives->column_count * sizeof *x;
    if (!self->evaluated || memcmp(x, self->x, size) != 0) {
        memcpy(self->x, x, size);
        self->evaluated = true, self->differentiated = false;
        self->defined = mx_derivatives_evaluate(self->derivatives, x);
    }
    return self->defined;
}

/* A failure here ends the solve. */
static bool differentiate(session *self, const double *x) {
    if (!evaluate(self, x) || mx_interruption_is_due(self->request->interruption))
        return false;
    return self->differentiated = self->differentiated || mx_derivatives_differentiate(self->derivatives);
}

static bool objective(void *context, const double *x, double *f) {
    session *self = context;
    bool defined = evaluate(self, x);
    *f = self->request->objective_scale * self->derivatives->values[self->derivatives->system->objective];
    return defined;
}

static bool gradient(void *context, const double *x, double *slopes) {
    session *self = context;
    memset(slopes, 0, ((size_t)self->derivatives->column_count + 1) * sizeof *slopes);
    if (!differentiate(self, x))
        return false;
    mx_derivatives_add_gradient(self->derivatives, self->derivatives->system->objective,
                                self->request->objective_scale, slopes);
    return true;
}

static bool constraints(void *context, const double *x, double *g) {
    session *self = context;
    const mx_system *system = self->derivatives->system;
    bool defined = evaluate(self, x);
    for (int i = 0; i < system->row_count; i++)
        g[i] = self->derivatives->values[system->rows[i].node];
    return defined;
}

static bool jacobian(void *context, const double *x, double *values) {
    const mx_derivatives *derivatives = ((session *)context)->derivatives;
    if (!differentiate(context, x))
        return false;
    for (int i = 0; i < derivatives->system->row_count; i++) {
        int node = derivatives->system->rows[i].node;
        memcpy(values, derivatives->slopes + derivatives->first[node],
               (size_t)derivatives->lengths[node] * sizeof *values);
        values += derivatives->lengths[node];
    }
    return true;
}

static bool hessian(void *context, const double *x, double factor, const double *multipliers,
                    double *values) {
    session *self = context;
    values[self->derivatives->hessian_count] = 0;
    return differentiate(self, x) &&
           mx_derivatives_hessian(self->derivatives, factor * self->request->objective_scale, multipliers,
                                  values);
}

static mx_bounds bounds_of_row(const session *self, int i) {
    mx_bounds bounds = self->derivatives->system->rows[i].bounds;
    double slack = bounds.lower < bounds.upper ? INEQUALITY_SLACK : 0;
    if (self->request->dependent[i])
        slack = self->request->nearly_holds_dependent ? DEPENDENT_SLACK : INFINITY;
    return (mx_bounds){bounds.lower - slack, bounds.upper + slack};
}

/* Returns the block that holds them. */
static double *set_bounds(const session *self, mx_ipopt_problem *problem) {
    int n = problem->variable_count, count = n + problem->constraint_count;
    double *lower = mx_allocate((size_t)count, 2 * sizeof *lower), *upper = lower + count;
    for (int k = 0; k < count; k++) {
        mx_bounds bounds = k >= n      ? bounds_of_row(self, k - n)
                           : k < n - 1 ? self->derivatives->system->bounds[self->derivatives->variables[k]]
                                       : (mx_bounds){-1, 1};
        lower[k] = fmax(bounds.lower, -MX_IPOPT_INFINITY), upper[k] = fmin(bounds.upper, MX_IPOPT_INFINITY);
    }
    problem->lower = lower, problem->constraint_lower = lower + n;
    problem->upper = upper, problem->constraint_upper = upper + n;
    return lower;
}

/* Likewise. The Hessian has an entry for the extra variable, since Ipopt takes none that is empty. */
static int *set_patterns(const mx_derivatives *derivatives, mx_ipopt_problem *problem) {
    const mx_system *system = derivatives->system;
    for (int i = 0; i < system->row_count; i++)
        problem->jacobian_count += derivatives->lengths[system->rows[i].node];
    problem->hessian_count = derivatives->hessian_count + 1;
    int count = problem->jacobian_count + problem->hessian_count, next = 0;
    int *rows = mx_allocate((size_t)count, 2 * sizeof *rows), *columns = rows + count;
    for (int i = 0; i < system->row_count; i++)
        for (int node = system->rows[i].node, k = 0; k < derivatives->lengths[node]; k++, next++)
            rows[next] = i, columns[next] = derivatives->columns[derivatives->first[node] + k];
    problem->jacobian_rows = rows, problem->hessian_rows = rows + next;
    problem->jacobian_columns = columns, problem->hessian_columns = columns + next;
    for (int k = 0; k < derivatives->hessian_count; k++, next++)
        rows[next] = derivatives->hessian_rows[k], columns[next] = derivatives->hessian_columns[k];
    rows[next] = columns[next] = derivatives->column_count;
    return rows;
}

/* Overwrites the multipliers. */
static double find_shortfall(const session *self, const double *x, double *multipliers) {
    int count = self->derivatives->system->row_count;
    mx_bounds *bounds = mx_allocate((size_t)count, sizeof *bounds);
    for (int i = 0; i < count; i++) {
        bounds[i] = bounds_of_row(self, i);
        multipliers[i] /= self->request->objective_scale;
    }
    double shortfall = mx_shortfall(self->derivatives, x, bounds, multipliers);
    free(bounds);
    return shortfall;
}

static mx_local_outcome solve(mx_derivatives *derivatives, const mx_local_request *request, double *x) {
    size_t count = (size_t)derivatives->column_count;
    double *iterate = memcpy(mx_allocate(2 * count + 1, sizeof *iterate), x, count * sizeof *x);
    session self = {derivatives, request, .x = iterate + count + 1};
    mx_ipopt_problem problem = {.variable_count = derivatives->column_count + 1,
                                .constraint_count = derivatives->system->row_count,
                                .context = &self,
                                .objective = objective,
                                .gradient = gradient,
                                .constraints = constraints,
                                .jacobian = jacobian,
                                .hessian = hessian};
    double *bounds = set_bounds(&self, &problem);
    int *patterns = set_patterns(derivatives, &problem);
    /* Most of the time goes into the linear solver. Ipopt still refines a step whose residual is large. */
    static const mx_ipopt_option fewer_solves = {"min_refinement_steps", "0"};
    mx_ipopt_settings settings = {.tolerance = TOLERANCE,
                                  .options = &fewer_solves,
                                  .option_count = 1,
                                  .max_iterations = MOST_ITERATIONS,
                                  .start = request->is_near ? MX_IPOPT_NEAR : MX_IPOPT_COLD};
    mx_ipopt_point point = {.x = iterate,
                            .multipliers = mx_allocate((size_t)problem.constraint_count, sizeof(double))};
    bool converged = mx_ipopt_solve(&problem, &settings, &point) == MX_IPOPT_CONVERGED;
    memcpy(x, iterate, count * sizeof *x);
    double shortfall = converged ? find_shortfall(&self, x, point.multipliers) : INFINITY;
    free(point.multipliers);
    free(iterate);
    free(bounds);
    free(patterns);
    return (mx_local_outcome){converged, point.aborted, point.iterations, shortfall};
}

/* Ends when a stage fails after one that converged, and gives that one. A wide rounding may leave no point,
 * so early failures are passed over. */
static mx_local_outcome solve_smoothed(mx_derivatives *derivatives, mx_local_request request, double *x) {
    size_t size = (size_t)derivatives->column_count * sizeof *x;
    double *trial = memcpy(mx_allocate(size, 1), x, size);
    mx_local_outcome kept = {0}, last = {.converged = true};
    int iterations = 0;
    for (size_t k = 0; k < MX_COUNT_OF(SMOOTHINGS) && (last.converged || !kept.converged); k++) {
        derivatives->smoothing = SMOOTHINGS[k];
        last = solve(derivatives, &request, trial);
        iterations += last.iterations;
        if (last.converged || !kept.converged) {
            kept = last;
            memcpy(x, trial, size);
        }
        request.is_near = true;
    }
    derivatives->smoothing = 0;
    free(trial);
    kept.iterations = iterations;
    return kept;
}

mx_local_outcome mx_minlp_solve_locally(mx_derivatives *derivatives, const mx_local_request *request,
                                        double *x) {
    return derivatives->has_kinks ? solve_smoothed(derivatives, *request, x) : solve(derivatives, request, x);
}
