#include "nlp/minlp/solve/solver.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/minlp/graph/curvature.h"
#include "nlp/minlp/random.h"
#include "nlp/minlp/solve/linear.h"
#include "nlp/minlp/solve/rank.h"
#include "nlp/minlp/solve/starts.h"

/* Objectives this near, relatively, are one optimum, for which a converged point is preferred. */
static const double SAME_OPTIMUM = 1e-6;
/* A feasible point this far out, with an objective below the second, is on the way to minus infinity. */
static const double RUNAWAY = 1e18, RUNAWAY_OBJECTIVE = -1e9;
/* The shortfall to aim for, and the most that counts as converged, each as a share of the objective's size.
 */
static const double WANTED_SHORTFALL = 1e-6, ALLOWED_SHORTFALL = 1e-5;
static const double LEAST_SIZE = 1e-4;  /* of an objective, for those two */
static const double MOST_SCALING = 1e6; /* of the objective, from one solve to the next */
enum { MOST_RESCALINGS = 3 };
enum { GENERIC_START = 2 }; /* a point at random, where only dependent equations have dependent gradients */

struct mx_minlp_solver {
    const mx_minlp *model;
    mx_reduced_model reduced;
    bool possible;
    uint64_t seed;
    double *x, *point; /* by column, and by variable */

    /* For Ipopt, when it is first needed. */
    bool prepared, fits, convex, has_dependent;
    mx_derivatives derivatives;
    int *curvatures;
    bool *dependent;
};

mx_minlp_solver *mx_minlp_solver_create(const mx_minlp *model, const mx_interruption *interruption) {
    mx_minlp_solver *self = mx_allocate(1, sizeof *self);
    *self = (mx_minlp_solver){.model = model,
                              .reduced = mx_reduced_model_create(model, interruption),
                              .x = mx_allocate((size_t)model->variable_count, sizeof(double)),
                              .point = mx_allocate((size_t)model->variable_count, sizeof(double)),
                              .dependent = mx_allocate((size_t)model->system.row_count, sizeof(bool))};
    return self;
}

void mx_minlp_solver_free(mx_minlp_solver *solver) {
    mx_reduced_model_free(&solver->reduced);
    mx_derivatives_free(&solver->derivatives);
    free(solver->x);
    free(solver->point);
    free(solver->curvatures);
    free(solver->dependent);
    free(solver);
}

void mx_minlp_solver_take(mx_minlp_solver *solver, const int32_t *assignment) {
    solver->prepared = false;
    solver->possible = mx_presolve(&solver->reduced, assignment);
    solver->seed = 0;
    for (int k = 0; k < solver->model->discrete_count; k++)
        solver->seed = mx_mix(solver->seed, (uint64_t)assignment[k]);
}

/* For the variables that nothing depends on any more. A term that was folded away may be undefined at their
 * initial values, so later attempts move them inside their bounds, and then to the middle. */
static void set_idle_values(mx_minlp_solver *self, int attempt) {
    for (int j = 0; j < self->model->variable_count; j++) {
        mx_bounds bounds = self->reduced.system.bounds[j];
        double middle = (bounds.lower + bounds.upper) / 2;
        double value = attempt == 2 && isfinite(middle) ? middle : self->model->start[j];
        self->point[j] = (attempt ? mx_start_inside : mx_bounds_clamp)(bounds, value);
    }
}

/* Completes the point, and returns its objective, or NaN if it fails the recheck. */
static double recheck(mx_minlp_solver *self) {
    mx_postsolve(&self->reduced, self->point);
    mx_recheck check = mx_minlp_recheck(self->model, self->point);
    return check.violation <= MX_FEASIBILITY_TOLERANCE ? check.objective : NAN;
}

static void adopt(const mx_minlp_solver *self, double objective, bool converged, mx_minlp_row *row) {
    row->status = MX_MINLP_OPTIMAL;
    row->objective = objective;
    row->converged = converged;
    memcpy(row->point, self->point, (size_t)self->model->variable_count * sizeof(double));
}

/* The LP leaves out the rows that only keep a function defined, and those may give it a floor. */
static bool has_only_linear_rows(const mx_system *system) {
    for (int i = 0; i < system->row_count; i++)
        if (!mx_graph_is_linear(&system->graph, system->rows[i].node))
            return false;
    return true;
}

void mx_minlp_solver_decide(mx_minlp_solver *solver, mx_minlp_row *row) {
    *row = (mx_minlp_row){.status = MX_MINLP_FAILED, .objective = NAN, .point = row->point};
    if (!solver->possible || !solver->reduced.is_linear) {
        if (!solver->possible || mx_linear_refute(&solver->reduced))
            row->status = MX_MINLP_INFEASIBLE;
        return;
    }
    set_idle_values(solver, 0);
    mx_lp_outcome outcome = mx_linear_solve(&solver->reduced, solver->point);
    if (outcome == MX_LP_UNBOUNDED && !has_only_linear_rows(&solver->reduced.system))
        return;
    double objective = outcome == MX_LP_OPTIMAL || outcome == MX_LP_UNBOUNDED ? recheck(solver) : NAN;
    if (outcome == MX_LP_INFEASIBLE) {
        row->status = MX_MINLP_INFEASIBLE;
    } else if (outcome == MX_LP_UNBOUNDED && !isnan(objective)) {
        row->status = MX_MINLP_UNBOUNDED;
    } else if (!isnan(objective)) {
        adopt(solver, objective, true, row);
        row->global = true;
    }
}

/* A side that every point within the ranges meets does not shape the feasible set. */
static bool is_convex_row(const mx_minlp_solver *self, const mx_system_row *row) {
    int curvature = self->curvatures[row->node];
    mx_bounds range = self->reduced.ranges[row->node];
    return (curvature & MX_CONVEX || row->bounds.upper >= range.upper) &&
           (curvature & MX_CONCAVE || row->bounds.lower <= range.lower);
}

static bool is_convex(mx_minlp_solver *self) {
    const mx_system *system = &self->reduced.system;
    self->curvatures = mx_reallocate(self->curvatures, (size_t)system->graph.count, sizeof(int));
    mx_graph_find_curvatures(&system->graph, self->derivatives.nodes, self->derivatives.node_count,
                             self->reduced.ranges, self->curvatures);
    bool convex = self->curvatures[system->objective] & MX_CONVEX;
    for (int i = 0; convex && i < system->row_count; i++)
        convex = is_convex_row(self, &system->rows[i]);
    return convex;
}

static bool prepare(mx_minlp_solver *self) {
    if (self->prepared)
        return self->fits;
    const mx_system *system = &self->reduced.system;
    mx_derivatives_free(&self->derivatives);
    self->prepared = true;
    self->fits = mx_derivatives_create(&self->derivatives, system);
    self->convex = self->fits && (self->reduced.is_linear || is_convex(self));
    memset(self->dependent, 0, (size_t)system->row_count * sizeof(bool));
    if (self->fits && mx_start_draw(&self->reduced, &self->derivatives, GENERIC_START, ~self->seed, self->x))
        mx_rank_find_dependent(&self->derivatives, self->dependent);
    self->has_dependent = memchr(self->dependent, true, (size_t)system->row_count) != NULL;
    return self->fits;
}

bool mx_minlp_solver_is_convex(mx_minlp_solver *solver) {
    return prepare(solver) && solver->convex;
}

static double recheck_columns(mx_minlp_solver *self) {
    double objective = NAN;
    for (int attempt = 0; attempt < 3 && isnan(objective); attempt++) {
        set_idle_values(self, attempt);
        for (int j = 0; j < self->derivatives.column_count; j++)
            self->point[self->derivatives.variables[j]] = self->x[j];
        objective = recheck(self);
    }
    return objective;
}

static bool improves(const mx_minlp_row *row, double objective, bool converged) {
    double margin = SAME_OPTIMUM * fabs(objective);
    return row->status != MX_MINLP_OPTIMAL ||
           objective < row->objective + (converged - row->converged) * margin;
}

static bool runs_away(const mx_minlp_solver *self, double objective) {
    const mx_reduced_model *reduced = &self->reduced;
    if (!reduced->is_linear && isfinite(reduced->ranges[reduced->system.objective].lower))
        return false;
    bool far = objective < -RUNAWAY;
    for (int j = 0; j < self->derivatives.column_count; j++)
        far = far || fabs(self->x[j]) > RUNAWAY;
    return far && objective < RUNAWAY_OBJECTIVE;
}

typedef struct {
    bool ended;       /* by Ipopt's own test */
    double objective; /* NaN unless the point is feasible */
    double shortfall; /* as a share of the objective's size */
} descent;

static double size_of(double objective) {
    return fmax(fabs(objective), LEAST_SIZE);
}

/* From x to x. */
static descent descend(mx_minlp_solver *self, const mx_local_request *request, mx_minlp_row *row) {
    mx_local_outcome outcome = mx_minlp_solve_locally(&self->derivatives, request, self->x);
    double objective = recheck_columns(self);
    descent last = {outcome.converged, objective, outcome.shortfall / size_of(objective)};
    row->iterations += outcome.iterations;
    if (row->status == MX_MINLP_FAILED && !outcome.broke_down)
        row->status = MX_MINLP_NO_POINT;
    if (isnan(objective))
        return last;
    bool converged = last.shortfall <= ALLOWED_SHORTFALL;
    if (!converged && runs_away(self, objective))
        *row = (mx_minlp_row){MX_MINLP_UNBOUNDED, .iterations = row->iterations, .objective = NAN,
                              .point = row->point};
    else if (improves(row, objective, converged))
        adopt(self, objective, converged, row);
    row->global = row->status == MX_MINLP_OPTIMAL && self->convex && row->converged;
    return last;
}

/* Whether Ipopt stopped too soon, at a point that may yet become the row's best. */
static bool needs_rescaling(const descent *last, const mx_minlp_row *row) {
    return last->ended && row->status == MX_MINLP_OPTIMAL && last->shortfall > WANTED_SHORTFALL &&
           last->objective - last->shortfall * size_of(last->objective) < row->objective;
}

static void solve_from_x(mx_minlp_solver *self, bool is_near, mx_minlp_row *row) {
    mx_local_request request = {self->dependent, false, is_near, 1, self->reduced.interruption};
    descent last = descend(self, &request, row);
    request.is_near = true;
    if (last.ended && isnan(last.objective) && self->has_dependent) {
        request.nearly_holds_dependent = true;
        last = descend(self, &request, row);
    }
    for (int left = self->convex ? MOST_RESCALINGS : 1; left > 0 && needs_rescaling(&last, row); left--) {
        request.objective_scale *= fmin(10 * last.shortfall / WANTED_SHORTFALL, MOST_SCALING);
        last = descend(self, &request, row);
    }
}

void mx_minlp_solver_start_cold(mx_minlp_solver *solver, int number, mx_minlp_row *row) {
    if (!prepare(solver))
        return;
    if (!mx_start_draw(&solver->reduced, &solver->derivatives, number, solver->seed, solver->x)) {
        row->status = row->status == MX_MINLP_FAILED ? MX_MINLP_NO_POINT : row->status;
        return;
    }
    solve_from_x(solver, false, row);
    if (row->status != MX_MINLP_OPTIMAL && row->status != MX_MINLP_UNBOUNDED && !solver->reduced.is_linear &&
        (number == 0 || solver->convex) &&
        mx_linear_refute_by_tangents(&solver->reduced, &solver->derivatives, solver->curvatures, solver->x))
        row->status = MX_MINLP_INFEASIBLE;
}

void mx_minlp_solver_start_near(mx_minlp_solver *solver, const double *point, mx_minlp_row *row) {
    if (!prepare(solver))
        return;
    for (int j = 0; j < solver->derivatives.column_count; j++) {
        int variable = solver->derivatives.variables[j];
        solver->x[j] = mx_bounds_clamp(solver->reduced.system.bounds[variable], point[variable]);
    }
    solve_from_x(solver, true, row);
}
