/* Steps are judged against the last accepted point. One step that fails is followed by another before the
 * trust region shrinks, since curved constraints often spoil a good Newton step at first. */
#include "nlp/solvers/native/native.h"

#include <string.h>

#include "core/base/dense.h"
#include "nlp/solvers/multistart/tuning.h"
#include "nlp/solvers/native/reduction.h"
#include "nlp/solvers/native/step.h"

/* Convergence. A gain is relative; a step is in the NLP's own scales, or beside the variable itself. */
static const double FEASIBLE = 1e-11, NEGLIGIBLE_GAIN = 1e-12, NEGLIGIBLE_STEP = 1e-10;
static const double LAST_STEP = 1e-5, LAST_STEP_SHARE = 1e-3;
/* Progress. The augmented Lagrangian, with its weight on squared violations, counts only near feasibility. */
static const double RESTORED_SHARE = 0.999, NEARLY_FEASIBLE = 0.05, AUGMENTATION = 10, ROUNDING = 1e-14;
static const double PENALTY_MARGIN = 1.2, LEAST_PENALTY = 1e-3, NET_PROGRESS = 0.3, LINEARISED_ERROR = 0.05;
/* The trust region's radius, and its multiples of the last step that was accepted. */
static const double LEAST_RADIUS = 1e-9, MOST_RADIUS = 0.5, WELL_INSIDE = 0.5, INSIDE = 0.9;
static const double AFTER_SUCCESS = 2, AFTER_SECOND_TRY = 1.3, AFTER_TURN = 0.7, AFTER_FAILURE = 0.3;

typedef struct {
    int max_iterations;
    double first_radius;
    double funnel; /* a violation above this must fall at each step */
} step_policy;

/* Long steps are fast, but can leave a narrow feasible region and find no way back. */
static const step_policy LONG_STEPS = {50, 0.2, 1}, SHORT_STEPS = {250, 0.03, 3e-3};

typedef struct {
    mx_point x, before;
    double objective, rows[MX_NLP_MAX_ROWS], total_violation;
    bool restoring; /* the step taken from it was */
    double step_length;
} checkpoint;

static double violation_of(const mx_nlp *nlp, const double *rows, int row) {
    return row < nlp->equality_count ? fabs(rows[row]) : mx_max(0, -rows[row]);
}

static double total_violation(const mx_nlp *nlp, const mx_nlp_values *values) {
    double of_equalities = 0, of_others = 0;
    for (int r = 0; r < nlp->equality_count; r++)
        of_equalities += fabs(values->rows[r]);
    for (int r = nlp->equality_count; r < nlp->row_count; r++)
        of_others += mx_max(0, -values->rows[r]);
    return of_equalities + of_others;
}

static void remember(const mx_nlp *nlp, const mx_nlp_values *values, const double *x, checkpoint *accepted) {
    memcpy(accepted->before, accepted->x, sizeof accepted->x);
    memcpy(accepted->x, x, sizeof accepted->x);
    memcpy(accepted->rows, values->rows, (size_t)nlp->row_count * sizeof(double));
    accepted->objective = values->objective;
    accepted->total_violation = total_violation(nlp, values);
}

/* By the l1 merit function or, near feasibility, by an augmented Lagrangian, which curvature does not
 * mislead. */
static bool improves(const mx_nlp *nlp, const mx_nlp_values *values, const double *multipliers,
                     const double *penalties, double funnel, const checkpoint *accepted) {
    double violation = total_violation(nlp, values);
    if (accepted->restoring || !(violation < funnel))
        return violation < RESTORED_SHARE * accepted->total_violation;
    double merit = values->objective - accepted->objective, lagrangian = merit;
    double noise = 1 + fabs(accepted->objective);
    for (int r = 0; r < nlp->row_count; r++) {
        double now = violation_of(nlp, values->rows, r), before = violation_of(nlp, accepted->rows, r);
        double penalty = penalties[r] * (now - before);
        merit += penalty;
        lagrangian += multipliers[r] == 0 ? penalty
                                          : AUGMENTATION * (now + before) * penalty -
                                                multipliers[r] * (values->rows[r] - accepted->rows[r]);
        noise += penalties[r];
    }
    return merit < ROUNDING * noise ||
           (violation + accepted->total_violation < NEARLY_FEASIBLE && lagrangian < ROUNDING * noise);
}

/* The two measures of progress can disagree and cycle, so a step that mostly undoes the last shrinks the
 * region. */
static bool turns_back(const mx_nlp *nlp, const mx_nlp_values *values, const double *x,
                       const checkpoint *accepted) {
    double net = 0, last = 0;
    for (int j = 0; j < nlp->variable_count; j++) {
        double inverse = 1 / values->scale[j];
        net += fabs(x[j] - accepted->before[j]) * inverse;
        last += fabs(accepted->x[j] - accepted->before[j]) * inverse;
    }
    return net < NET_PROGRESS * last;
}

/* Powell's rule, with a floor so that a row that has not yet been active cannot be broken for free. */
static void update_penalties(const mx_nlp *nlp, const mx_nlp_solution *solution, double *penalties) {
    for (int r = 0; r < nlp->row_count; r++) {
        double needed = PENALTY_MARGIN * fabs(solution->multipliers[r]) + LEAST_PENALTY;
        penalties[r] = mx_max(needed, 0.5 * (needed + penalties[r]));
    }
}

static void move(const mx_nlp *nlp, const double *change, double *x) {
    for (int j = 0; j < nlp->variable_count; j++)
        x[j] = mx_max(x[j] + (change ? change[j] : 0), nlp->lower[j]);
}

static bool converged(const mx_nlp *nlp, const mx_nlp_values *values, const mx_step *step, double radius) {
    double gain = fabs(mx_dot(nlp->variable_count, values->gradient, step->change));
    bool negligible =
        step->length < NEGLIGIBLE_STEP || gain < NEGLIGIBLE_GAIN * (1 + fabs(values->objective));
    return negligible && (radius > LAST_STEP || step->length < WELL_INSIDE * radius) &&
           total_violation(nlp, values) < FEASIBLE;
}

/* The same, of the point that a step has reached: after so short a one the next would be negligible. It must
 * be short beside each variable too, or a trace may still be growing. */
static bool converged_after(const mx_nlp *nlp, const mx_nlp_values *values, const double *x,
                            const mx_step *step, double radius) {
    bool short_step = step->exact && step->length < mx_min(LAST_STEP, WELL_INSIDE * radius);
    for (int j = 0; short_step && j < nlp->variable_count; j++)
        short_step = fabs(step->change[j]) <= LAST_STEP_SHARE * fabs(x[j]);
    return short_step && total_violation(nlp, values) < FEASIBLE;
}

/* The step ends close to the known point, which meets this NLP's bounds and rows and has the same ones
 * active. The rows are linearised, so they need hold only to a share of their change. */
static bool heads_for(const mx_nlp *nlp, const mx_nlp_values *values, const mx_nlp_solution *solution,
                      const mx_step *step, const mx_nlp_solution *known) {
    mx_point way;
    for (int j = 0; j < nlp->variable_count; j++) {
        way[j] = known->x[j] - solution->x[j];
        if (!(fabs(step->change[j] - way[j]) < MX_SAME_BASIN * values->scale[j]) ||
            known->x[j] < nlp->lower[j] ||
            (solution->bound_multipliers[j] > 0) != (known->bound_multipliers[j] > 0))
            return false;
    }
    for (int r = nlp->equality_count; r < nlp->row_count; r++) {
        double value = values->rows[r], change = 0;
        for (int j = 0; j < nlp->variable_count; j++) {
            value += values->jacobian[r][j] * way[j];
            change += fabs(values->jacobian[r][j] * way[j]);
        }
        if (!((solution->multipliers[r] > 0 ? fabs(value) : -value) <
              LINEARISED_ERROR * change + 10 * FEASIBLE))
            return false;
    }
    return true;
}

/* If Newton's method is closing in on a point no better than the known one, jumps to its estimate of it. */
static bool cannot_win(const mx_nlp *nlp, const mx_nlp_values *values, const mx_step *step, double radius,
                       const mx_nlp_solution *known, mx_nlp_solution *solution) {
    if (!step->exact || !(step->length < mx_min(INSIDE * radius, MX_FINAL_APPROACH)))
        return false;
    /* To first order the step moves onto the active rows and bounds; what is left comes from curvature. */
    double slope = mx_dot(nlp->variable_count, values->gradient, step->change), to_rows = 0, error = 0;
    for (int r = 0; r < nlp->row_count; r++) {
        to_rows -= solution->multipliers[r] * values->rows[r];
        error += fabs(solution->multipliers[r] * values->rows[r]);
    }
    double to_bounds = mx_dot(nlp->variable_count, solution->bound_multipliers, step->change);
    double curvature = to_rows + to_bounds - slope, estimate = values->objective + slope + 0.5 * curvature;
    error = fabs(curvature) + step->length * (error + fabs(to_bounds));
    bool worse = estimate - MX_CUTOFF_SAFETY * error > known->objective;
    if (!worse && !(estimate + error > known->objective && heads_for(nlp, values, solution, step, known)))
        return false;
    move(nlp, step->change, solution->x);
    solution->objective = worse ? estimate : known->objective;
    return true;
}

static bool joins_trail(const mx_nlp *nlp, const mx_nlp_values *values, const double *change,
                        mx_native_memory memory, mx_nlp_solution *solution) {
    if (!memory.trail || !mx_trail_visit(memory.trail, nlp, values->scale, solution, change) || !memory.best)
        return false;
    solution->objective = memory.best->objective;
    return true;
}

static bool is_foregone(const mx_nlp *nlp, const mx_nlp_values *values, const mx_step *step, double radius,
                        mx_native_memory memory, mx_nlp_solution *solution) {
    return (memory.best && cannot_win(nlp, values, step, radius, memory.best, solution)) ||
           joins_trail(nlp, values, step->change, memory, solution);
}

static mx_nlp_outcome iterate(const mx_kernels *kernels, const mx_nlp *nlp, step_policy policy,
                              mx_native_memory memory, mx_nlp_solution *solution) {
    mx_nlp_values values;
    checkpoint accepted;
    double penalties[MX_NLP_MAX_ROWS], radius = policy.first_radius;
    bool on_trial = false;
    memset(solution->bound_multipliers, 0, sizeof solution->bound_multipliers);
    for (int r = 0; r < nlp->row_count; r++)
        penalties[r] = solution->multipliers[r] = 0;
    move(nlp, NULL, solution->x);
    nlp->evaluate(nlp->context, solution->x, &values);
    if (joins_trail(nlp, &values, NULL, memory, solution))
        return MX_NLP_CONVERGED;
    memcpy(accepted.x, solution->x, sizeof accepted.x);
    remember(nlp, &values, solution->x, &accepted);

    for (int iteration = 0; iteration < policy.max_iterations && radius > LEAST_RADIUS; iteration++) {
        mx_step step;
        mx_step_kind kind = mx_step_compute(kernels, nlp, &values, radius, solution, &step);
        solution->objective = values.objective;
        if (kind == MX_STEP_NEWTON && converged(nlp, &values, &step, radius))
            return MX_NLP_CONVERGED;
        if (kind == MX_STEP_NEWTON && is_foregone(nlp, &values, &step, radius, memory, solution))
            return MX_NLP_CONVERGED;
        bool moved = kind == MX_STEP_NEWTON || kind == MX_STEP_RESTORING;
        if (!moved && !on_trial)
            return kind == MX_STEP_BLOCKED && accepted.total_violation > FEASIBLE ? MX_NLP_INFEASIBLE
                                                                                  : MX_NLP_STUCK;
        if (!on_trial) {
            accepted.restoring = kind == MX_STEP_RESTORING;
            accepted.step_length = step.length;
        }
        if (kind == MX_STEP_NEWTON)
            update_penalties(nlp, solution, penalties);
        if (moved) {
            move(nlp, step.change, solution->x);
            nlp->evaluate(nlp->context, solution->x, &values);
        }
        if (kind == MX_STEP_NEWTON && converged_after(nlp, &values, solution->x, &step, radius)) {
            solution->objective = values.objective;
            return MX_NLP_CONVERGED;
        }
        if (moved && improves(nlp, &values, solution->multipliers, penalties, policy.funnel, &accepted)) {
            if (turns_back(nlp, &values, solution->x, &accepted))
                radius = mx_min(radius, AFTER_TURN * accepted.step_length);
            else
                radius = mx_min(
                    mx_max(radius, (on_trial ? AFTER_SECOND_TRY : AFTER_SUCCESS) * accepted.step_length),
                    MOST_RADIUS);
            remember(nlp, &values, solution->x, &accepted);
            on_trial = false;
        } else if (!on_trial && isfinite(total_violation(nlp, &values))) {
            on_trial = true;
        } else {
            radius = AFTER_FAILURE * accepted.step_length;
            memcpy(solution->x, accepted.x, sizeof accepted.x);
            nlp->evaluate(nlp->context, solution->x, &values);
            on_trial = false;
        }
    }
    return MX_NLP_STUCK;
}

bool mx_native_has_room(const mx_nlp *nlp) {
    return nlp->variable_count - nlp->equality_count <= MX_MAX_FREE;
}

mx_nlp_outcome mx_native_solve(const mx_kernels *kernels, const mx_nlp *nlp, mx_native_memory memory,
                               mx_nlp_solution *solution) {
    mx_point start;
    memcpy(start, solution->x, sizeof start);
    mx_nlp_outcome outcome = iterate(kernels, nlp, LONG_STEPS, memory, solution);
    /* A solve that ended early is no better than the best, so a better one has run to its end. */
    if (memory.trail && outcome == MX_NLP_CONVERGED &&
        (!memory.best || solution->objective < memory.best->objective))
        mx_trail_add_optimum(memory.trail, nlp, solution);
    if (memory.trail)
        mx_trail_close(memory.trail, outcome == MX_NLP_CONVERGED);
    if (outcome == MX_NLP_CONVERGED)
        return outcome;
    memcpy(solution->x, start, sizeof start);
    nlp->rewind(nlp->context);
    return iterate(kernels, nlp, SHORT_STEPS, (mx_native_memory){.best = memory.best}, solution);
}
