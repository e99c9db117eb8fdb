#include "nlp/solvers/ipopt/ipopt.h"

#include <IpStdCInterface.h>
#include <IpoptConfig.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/memory.h"
#include "core/base/silence.h"

#if IPOPT_VERSION_MAJOR == 3 && IPOPT_VERSION_MINOR < 14
typedef Bool flag;
#else
typedef bool flag;
#endif

typedef struct {
    const mx_ipopt_problem *problem;
    int iterations;
} session;

static const mx_ipopt_problem *problem_of(void *data) {
    return ((session *)data)->problem;
}

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-parameter" /* Ipopt fixes the callbacks' signatures */

static flag objective(int n, double *x, flag new_x, double *f, void *data) {
    return problem_of(data)->objective(problem_of(data)->context, x, f);
}

static flag gradient(int n, double *x, flag new_x, double *values, void *data) {
    return problem_of(data)->gradient(problem_of(data)->context, x, values);
}

static flag constraints(int n, double *x, flag new_x, int m, double *g, void *data) {
    return problem_of(data)->constraints(problem_of(data)->context, x, g);
}

static flag copy_pattern(int count, const int *from_rows, const int *from_columns, int *rows, int *columns) {
    for (int k = 0; k < count; k++) {
        rows[k] = from_rows[k];
        columns[k] = from_columns[k];
    }
    return true;
}

static flag jacobian(int n, double *x, flag new_x, int m, int count, int *rows, int *columns, double *values,
                     void *data) {
    const mx_ipopt_problem *problem = problem_of(data);
    if (!values)
        return copy_pattern(count, problem->jacobian_rows, problem->jacobian_columns, rows, columns);
    return problem->jacobian(problem->context, x, values);
}

static flag hessian(int n, double *x, flag new_x, double factor, int m, double *multipliers,
                    flag new_multipliers, int count, int *rows, int *columns, double *values, void *data) {
    const mx_ipopt_problem *problem = problem_of(data);
    if (!values)
        return copy_pattern(count, problem->hessian_rows, problem->hessian_columns, rows, columns);
    return problem->hessian && problem->hessian(problem->context, x, factor, multipliers, values);
}

static flag count_iteration(int mode, int iteration, double f, double primal, double dual, double mu,
                            double step, double regularization, double dual_step, double primal_step,
                            int trials, void *data) {
    ((session *)data)->iterations = iteration;
    return true;
}

/* For min x with 1 <= x <= 3, as a bound and as a constraint. */
static bool line_value(void *context, const double *x, double *value) {
    *value = x[0];
    return true;
}

static bool line_slope(void *context, const double *x, double *value) {
    *value = 1;
    return true;
}

static bool line_bend(void *context, const double *x, double factor, const double *weights, double *value) {
    *value = 0;
    return true;
}

#pragma GCC diagnostic pop

/* The C interface cannot be asked for an option's type, so each type that fits the text is tried. */
static bool set_user_option(IpoptProblem ipopt, mx_ipopt_option option) {
    char *end = NULL;
    long whole = strtol(option.value, &end, 10);
    if (end != option.value && !*end && whole >= INT_MIN && whole <= INT_MAX &&
        AddIpoptIntOption(ipopt, option.name, (int)whole))
        return true;
    double real = strtod(option.value, &end);
    if (end != option.value && !*end && AddIpoptNumOption(ipopt, option.name, real))
        return true;
    return AddIpoptStrOption(ipopt, option.name, option.value);
}

static void set_warm_start(IpoptProblem ipopt, double tolerance) {
    static char *const pushes[] = {"warm_start_bound_push", "warm_start_bound_frac",
                                   "warm_start_slack_bound_push", "warm_start_slack_bound_frac",
                                   "warm_start_mult_bound_push"};
    AddIpoptStrOption(ipopt, "warm_start_init_point", "yes");
    AddIpoptNumOption(ipopt, "mu_init", 1e-2 * tolerance);
    for (size_t i = 0; i < sizeof pushes / sizeof pushes[0]; i++)
        AddIpoptNumOption(ipopt, pushes[i], MX_IPOPT_WARM_PUSH * tolerance);
}

/* Otherwise one large gradient or multiplier would loosen the test of every variable. */
static void set_unscaled(IpoptProblem ipopt) {
    AddIpoptStrOption(ipopt, "nlp_scaling_method", "none");
    AddIpoptNumOption(ipopt, "s_max", 1e100);
}

/* The default barrier and push from the bounds would send every start to the middle of the blends. */
static void set_near_start(IpoptProblem ipopt, double tolerance) {
    AddIpoptNumOption(ipopt, "mu_init", 1e-5);
    AddIpoptNumOption(ipopt, "bound_push", 1e-4);
    AddIpoptNumOption(ipopt, "slack_bound_push", 1e-4);
    AddIpoptStrOption(ipopt, "bound_mult_init_method", "mu-based");
    /* One huge multiplier, as on a vanishing trace, would otherwise end the solve at the first barrier. */
    AddIpoptNumOption(ipopt, "compl_inf_tol", 10 * tolerance);
    /* On problems this small the time goes into calling the linear solver, so it is called less often. */
    AddIpoptNumOption(ipopt, "mu_superlinear_decrease_power", 1.99);
    AddIpoptNumOption(ipopt, "barrier_tol_factor", 1e3);
    AddIpoptIntOption(ipopt, "min_refinement_steps", 0);
}

static bool set_options(IpoptProblem ipopt, const mx_ipopt_settings *settings) {
    AddIpoptStrOption(ipopt, "option_file_name", "");
    AddIpoptStrOption(ipopt, "sb", "yes");
    AddIpoptIntOption(ipopt, "print_level", 0);
    AddIpoptNumOption(ipopt, "bound_relax_factor", 0);
    AddIpoptNumOption(ipopt, "tol", settings->tolerance);
    AddIpoptNumOption(ipopt, "constr_viol_tol", settings->tolerance);
    AddIpoptNumOption(ipopt, "acceptable_constr_viol_tol", 10 * settings->tolerance);
    AddIpoptIntOption(ipopt, "max_iter", settings->max_iterations);
    if (settings->start == MX_IPOPT_NEAR)
        set_near_start(ipopt, settings->tolerance);
    if (settings->start >= MX_IPOPT_WARM)
        set_warm_start(ipopt, settings->tolerance);
    if (settings->start == MX_IPOPT_FINAL)
        set_unscaled(ipopt);
    if (settings->option_count == 0)
        return true;
    bool accepted = true;
    int saved = mx_silence_begin(); /* Ipopt prints a rejected option whatever its print level */
    for (int i = 0; i < settings->option_count; i++)
        accepted = set_user_option(ipopt, settings->options[i]) && accepted;
    mx_silence_end(saved);
    return accepted;
}

/* NULL if Ipopt refuses the problem or an option. */
static IpoptProblem set_up(const mx_ipopt_problem *problem, const mx_ipopt_settings *settings) {
    /* Ipopt copies the bounds, although its prototype is not const. */
    IpoptProblem ipopt =
        CreateIpoptProblem(problem->variable_count, (double *)problem->lower, (double *)problem->upper,
                           problem->constraint_count, (double *)problem->constraint_lower,
                           (double *)problem->constraint_upper, problem->jacobian_count,
                           problem->hessian_count, 0, objective, constraints, gradient, jacobian, hessian);
    if (!ipopt)
        return NULL;
    SetIntermediateCallback(ipopt, count_iteration);
    if (set_options(ipopt, settings))
        return ipopt;
    FreeIpoptProblem(ipopt);
    return NULL;
}

enum { POOL_CAPACITY = 32 };

typedef struct {
    IpoptProblem ipopt;
    double *shape;
    size_t length;
} pool_entry;

struct mx_ipopt_pool {
    pool_entry entries[POOL_CAPACITY];
    unsigned added;
};

mx_ipopt_pool *mx_ipopt_pool_create(void) {
    return mx_allocate(1, sizeof(mx_ipopt_pool));
}

static void release(pool_entry *entry) {
    if (entry->ipopt)
        FreeIpoptProblem(entry->ipopt);
    free(entry->shape);
}

void mx_ipopt_pool_free(mx_ipopt_pool *pool) {
    for (int k = 0; k < POOL_CAPACITY; k++)
        release(&pool->entries[k]);
    free(pool);
}

/* All that set_up takes from a problem, as one array. */
static pool_entry describe(const mx_ipopt_problem *problem, mx_ipopt_start start) {
    size_t n = (size_t)problem->variable_count, m = (size_t)problem->constraint_count;
    pool_entry entry = {.length = 2 * (n + m) + 4};
    double *shape = entry.shape = mx_allocate(entry.length, sizeof *shape);
    *shape++ = start;
    *shape++ = problem->variable_count;
    *shape++ = problem->jacobian_count;
    *shape++ = problem->hessian_count;
    memcpy(shape, problem->lower, n * sizeof *shape);
    memcpy(shape + n, problem->upper, n * sizeof *shape);
    memcpy(shape + 2 * n, problem->constraint_lower, m * sizeof *shape);
    memcpy(shape + 2 * n + m, problem->constraint_upper, m * sizeof *shape);
    return entry;
}

static IpoptProblem borrow(const mx_ipopt_problem *problem, const mx_ipopt_settings *settings) {
    mx_ipopt_pool *pool = settings->pool;
    pool_entry wanted = describe(problem, settings->start);
    for (int k = 0; k < POOL_CAPACITY; k++) {
        const pool_entry *entry = &pool->entries[k];
        if (entry->length == wanted.length &&
            memcmp(entry->shape, wanted.shape, wanted.length * sizeof(double)) == 0) {
            release(&wanted);
            return entry->ipopt;
        }
    }
    pool_entry *oldest = &pool->entries[pool->added++ % POOL_CAPACITY];
    release(oldest);
    wanted.ipopt = set_up(problem, settings);
    *oldest = wanted;
    return wanted.ipopt;
}

static enum ApplicationReturnStatus run(const mx_ipopt_problem *problem, const mx_ipopt_settings *settings,
                                        mx_ipopt_point *point) {
    IpoptProblem ipopt = settings->pool ? borrow(problem, settings) : set_up(problem, settings);
    point->iterations = 0;
    point->aborted = true;
    if (!ipopt)
        return Invalid_Option;
    session state = {.problem = problem};
    enum ApplicationReturnStatus status =
        IpoptSolve(ipopt, point->x, NULL, &point->objective, point->multipliers, point->lower_multipliers,
                   point->upper_multipliers, &state);
    if (!settings->pool)
        FreeIpoptProblem(ipopt);
    point->iterations = state.iterations;
    point->aborted = status == Maximum_Iterations_Exceeded
                         ? state.iterations < settings->max_iterations
                         : status <= Maximum_CpuTime_Exceeded && status != Invalid_Number_Detected;
    return status;
}

/* Sends standard output to standard error, until mx_silence_end. */
static int divert_log(void) {
    int saved = mx_silence_begin();
    if (saved >= 0)
        dup2(STDERR_FILENO, STDOUT_FILENO);
    return saved;
}

mx_ipopt_outcome mx_ipopt_solve(const mx_ipopt_problem *problem, const mx_ipopt_settings *settings,
                                mx_ipopt_point *point) {
    int saved = settings->option_count > 0 ? divert_log() : -1;
    enum ApplicationReturnStatus status = run(problem, settings, point);
    if (saved >= 0)
        mx_silence_end(saved);
    switch (status) {
    case Solve_Succeeded:
    case Solved_To_Acceptable_Level:
    case Feasible_Point_Found:
        return MX_IPOPT_CONVERGED;
    case Infeasible_Problem_Detected:
        return MX_IPOPT_INFEASIBLE;
    default:
        return MX_IPOPT_FAILED;
    }
}

mx_code mx_ipopt_check_option(const mx_ipopt_option *option, mx_error *error) {
    if (strcmp(option->name, "output_file") == 0 || strcmp(option->name, "option_file_name") == 0)
        return mx_fail(error, MX_BAD_INPUT,
                       "the Ipopt option '%s' is not allowed: ranks read and write no files", option->name);
    /* Some values, such as a linear solver that is not installed, fail only in a solve. */
    const double lower = 1, upper = 3;
    const int origin = 0;
    /* clang-format off */
    const mx_ipopt_problem line = {1, 1, &lower, &upper, &lower, &upper, 1, 1, &origin, &origin, &origin,
                                   &origin, NULL, line_value, line_slope, line_value, line_slope, line_bend};
    /* clang-format on */
    double x = 2, multipliers[3] = {0};
    mx_ipopt_point point = {&x, &multipliers[0], &multipliers[1], &multipliers[2], 0, 0, false};
    const mx_ipopt_settings settings = {
        .tolerance = 1e-8, .max_iterations = 50, .options = option, .option_count = 1};
    int saved = mx_silence_begin();
    enum ApplicationReturnStatus status = run(&line, &settings, &point);
    mx_silence_end(saved);
    if (status <= Not_Enough_Degrees_Of_Freedom)
        return mx_fail(error, MX_BAD_INPUT, "Ipopt %s has no option '%s' that takes the value '%s'",
                       IPOPT_VERSION, option->name, option->value);
    return MX_OK;
}

const char *mx_ipopt_version(void) {
    return IPOPT_VERSION;
}
