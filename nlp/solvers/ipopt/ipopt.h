/* Ipopt 3.11 to 3.14 behind one interface: deaf to any ipopt.opt, and never outside the bounds. It is silent,
 * unless options ask for a log, which then goes to standard error. */
#ifndef MX_NLP_SOLVERS_IPOPT_IPOPT_H
#define MX_NLP_SOLVERS_IPOPT_IPOPT_H

#include "core/base/error.h"
#include "core/study.h"

#define MX_IPOPT_INFINITY 1e20
#define MX_IPOPT_WARM_PUSH 1e-4 /* how far a warm start is moved inside its bounds, in tolerances */

/* Minimise f(x) with bounds on x and g(x). Callbacks return false where undefined. Indices start at 0. */
typedef struct {
    int variable_count, constraint_count;
    const double *lower, *upper, *constraint_lower, *constraint_upper;
    int jacobian_count, hessian_count; /* nonzeros; of the Hessian, one triangle */
    const int *jacobian_rows, *jacobian_columns, *hessian_rows, *hessian_columns;

    void *context;
    bool (*objective)(void *context, const double *x, double *f);
    bool (*gradient)(void *context, const double *x, double *gradient);
    bool (*constraints)(void *context, const double *x, double *g);
    bool (*jacobian)(void *context, const double *x, double *values);
    /* Of objective_factor f + multipliers . g */
    bool (*hessian)(void *context, const double *x, double objective_factor, const double *multipliers,
                    double *values);
} mx_ipopt_problem;

/* The arrays are the caller's. x is the start. Multipliers may be NULL, and are read on a warm start only. */
typedef struct {
    double *x, *multipliers, *lower_multipliers, *upper_multipliers;
    double objective;
    int iterations;
    bool aborted; /* by an internal error, or by an option that allows less than the settings do */
} mx_ipopt_point;

typedef enum { MX_IPOPT_CONVERGED, MX_IPOPT_INFEASIBLE, MX_IPOPT_FAILED } mx_ipopt_outcome;

/* Half of a warm solve is Ipopt's set-up. A pool keeps it for later problems of the same shape and bounds,
 * whose settings must be the same for each kind of start. */
typedef struct mx_ipopt_pool mx_ipopt_pool;

mx_ipopt_pool *mx_ipopt_pool_create(void);
void mx_ipopt_pool_free(mx_ipopt_pool *pool);

/* How good the start is: any point; one in the basin to stay in; an optimum with its multipliers; or such an
 * optimum that is only to be tested, unscaled, and needs no Hessian. */
typedef enum { MX_IPOPT_COLD, MX_IPOPT_NEAR, MX_IPOPT_WARM, MX_IPOPT_FINAL } mx_ipopt_start;

typedef struct {
    double tolerance; /* on optimality and on constraint violation */
    int max_iterations;
    mx_ipopt_start start;
    const mx_ipopt_option *options; /* applied last */
    int option_count;
    mx_ipopt_pool *pool; /* may be NULL */
} mx_ipopt_settings;

mx_ipopt_outcome mx_ipopt_solve(const mx_ipopt_problem *problem, const mx_ipopt_settings *settings,
                                mx_ipopt_point *point);

/* MX_BAD_INPUT, with the cause, unless this Ipopt knows the option and can solve with that value. */
mx_code mx_ipopt_check_option(const mx_ipopt_option *option, mx_error *error);

const char *mx_ipopt_version(void);

#endif
