/* The solubility problem as one would first hand it to Ipopt. The variables are ln x of the solute and the
 * solvents' fractions; the constraints are saturation and the sum to 1. */
#include "jobs/bench/probes/probe.h"

#include <jansson.h>
#include <math.h>
#include <string.h>

#include "nlp/solvers/solver.h"
#include "nlp/thermo/kernels.h"
#include "tests/support/random.h"

enum { N = MX_PROBE_VARIABLES, SIZE = N - 1, STARTS = 5 };

typedef struct {
    const mx_kernels *kernels;
    mx_mixture mixture;
    mx_liquid liquid;
    double ln_activity, min_fraction;
} model;

static const mx_liquid *expand(model *model, const double *variables) {
    memcpy(model->liquid.x, variables, N * sizeof *variables);
    model->liquid.x[0] = exp(variables[0]);
    model->kernels->expand(&model->mixture, &model->liquid, true);
    return &model->liquid;
}

static bool objective(void *context, const double *variables, double *f) {
    (void)context;
    *f = -variables[0];
    return true;
}

static bool gradient(void *context, const double *variables, double *values) {
    (void)context, (void)variables;
    for (int i = 0; i < N; i++)
        values[i] = i == 0 ? -1 : 0;
    return true;
}

static bool constraints(void *context, const double *variables, double *g) {
    const mx_liquid *liquid = expand(context, variables);
    g[0] = liquid->potential[0] - ((model *)context)->ln_activity;
    g[1] = -1;
    for (int i = 0; i < N; i++)
        g[1] += liquid->x[i];
    return true;
}

static bool jacobian(void *context, const double *variables, double *values) {
    const mx_liquid *liquid = expand(context, variables);
    for (int i = 0; i < N; i++) {
        values[N + i] = i == 0 ? liquid->x[0] : 1;
        values[i] = (i == 0) + liquid->jacobian[0][i] * values[N + i];
    }
    return true;
}

static bool hessian(void *context, const double *variables, double factor, const double *multipliers,
                    double *values) {
    (void)factor;
    model *model = context;
    const mx_liquid *liquid = expand(model, variables);
    mx_vector weights = {multipliers[0]};
    mx_matrix curvature;
    model->kernels->curvature(&model->mixture, liquid, weights, curvature);
    for (int i = 0, k = 0; i < N; i++)
        for (int j = 0; j <= i; j++)
            values[k++] = curvature[i][j] * (i == 0 ? liquid->x[0] : 1) * (j == 0 ? liquid->x[0] : 1);
    values[0] += (multipliers[0] * liquid->jacobian[0][0] + multipliers[1]) * liquid->x[0];
    return true;
}

/* The solubility that Ipopt reaches from the start, or 0. */
static double solve_from(model *model, double *start) {
    const double least = model->min_fraction;
    mx_ipopt_problem problem = mx_probe_dense_problem();
    problem.lower = (const double[]){-60, least, least, least};
    problem.upper = (const double[]){0, 1, 1, 1};
    problem.constraint_lower = problem.constraint_upper = (const double[]){0, 0};
    problem.context = model;
    problem.objective = objective;
    problem.gradient = gradient;
    problem.constraints = constraints;
    problem.jacobian = jacobian;
    problem.hessian = hessian;
    mx_ipopt_point point = {.x = start};
    mx_ipopt_settings settings = {.tolerance = 1e-8, .max_iterations = 200};
    return mx_ipopt_solve(&problem, &settings, &point) == MX_IPOPT_CONVERGED ? exp(start[0]) : 0;
}

static json_t *row_of(const double *values) {
    return json_pack("[ffff]", values[0], values[1], values[2], values[3]);
}

static void print_case(model *model, mx_solver *solver, mx_record *record, mx_random *random) {
    json_t *alpha = json_array(), *beta = json_array(), *starts = json_array();
    for (int term = 0; term < model->mixture.term_count; term++) {
        json_array_append_new(alpha, row_of(model->mixture.alpha[term]));
        json_array_append_new(beta, row_of(model->mixture.beta[term]));
    }
    double best = 0, began = mx_probe_clock();
    for (int k = 0; k < STARTS; k++) {
        double start[N];
        mx_random_composition(random, N, start);
        start[0] = log(start[0]);
        json_array_append_new(starts, row_of(start));
        best = fmax(best, solve_from(model, start));
    }
    double ended = mx_probe_clock();
    mx_solver_solve(solver, MX_METHOD_SCREEN, record);
    double screen_seconds = mx_probe_clock() - ended;
    json_t *line =
        json_pack("{so so so sf sf sf sf sf sf sf}", "alpha", alpha, "beta", beta, "starts", starts,
                  "constant", model->mixture.constant[0], "ln_activity", model->ln_activity, "min_fraction",
                  model->min_fraction, "ipopt", best, "ipopt_seconds", ended - began, "screen",
                  fmax(record->objective, 0), "screen_seconds", screen_seconds);
    json_dumpf(line, stdout, JSON_COMPACT);
    putchar('\n');
    json_decref(line);
}

void mx_probe_multistart(mx_study *study, int count) {
    static model model;
    study->miscibility = MX_MISCIBILITY_NONE;
    model.kernels = mx_kernels_choose();
    model.min_fraction = study->min_fraction;
    model.ln_activity = mx_solid_ln_activity(&study->solid, study->temperature);
    mx_unifac *unifac = mx_unifac_create(study);
    mx_solver *solver = mx_solver_create(study);
    mx_random random = {1};
    while (count > 0) {
        mx_record record = {.size = SIZE};
        for (int i = 0; i < SIZE; i++)
            record.solvents[i] = mx_random_below(&random, study->solvent_count);
        if (record.solvents[0] < record.solvents[1] && record.solvents[1] < record.solvents[2] &&
            mx_unifac_mix(unifac, true, SIZE, record.solvents, &model.mixture)) {
            print_case(&model, solver, &record, &random);
            count--;
        }
    }
    mx_solver_free(solver);
    mx_unifac_free(unifac);
}
