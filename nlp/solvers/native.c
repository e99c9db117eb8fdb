/* Steps are judged by an l1 merit function against the last accepted point. One step that fails is followed
 * by another before the trust region shrinks, since curved constraints often spoil a good Newton step at
 * first. */
#include "nlp/solvers/native.h"

#include <string.h>

#include "core/dense.h"
#include "nlp/solvers/step.h"

enum { MAX_ITERATIONS = 80 };

static const double FEASIBLE = 1e-11;

typedef struct {
    mx_point x;
    double objective, violations[MX_MAX_ROWS], total_violation;
    bool restoring; /* the step taken from it was */
    double step_length;
} checkpoint;

static double violation_of(const mx_nlp *nlp, const mx_nlp_values *values, int row) {
    return row < nlp->equality_count ? fabs(values->rows[row]) : mx_max(0, -values->rows[row]);
}

static double total_violation(const mx_nlp *nlp, const mx_nlp_values *values) {
    double sum = 0;
    for (int r = 0; r < nlp->row_count; r++)
        sum += violation_of(nlp, values, r);
    return sum;
}

static void remember(const mx_nlp *nlp, const mx_nlp_values *values, const double *x, checkpoint *accepted) {
    memcpy(accepted->x, x, sizeof accepted->x);
    accepted->objective = values->objective;
    accepted->total_violation = 0;
    for (int r = 0; r < nlp->row_count; r++)
        accepted->total_violation += accepted->violations[r] = violation_of(nlp, values, r);
}

static bool improves(const mx_nlp *nlp, const mx_nlp_values *values, const double *penalties,
                     const checkpoint *accepted) {
    if (accepted->restoring)
        return total_violation(nlp, values) < 0.999 * accepted->total_violation;
    double change = values->objective - accepted->objective, noise = 1 + fabs(accepted->objective);
    for (int r = 0; r < nlp->row_count; r++) {
        change += penalties[r] * (violation_of(nlp, values, r) - accepted->violations[r]);
        noise += penalties[r];
    }
    return change < 1e-14 * noise;
}

/* Powell's rule, with a floor so that a row that has not yet been active cannot be broken for free. */
static void update_penalties(const mx_nlp *nlp, const mx_nlp_solution *solution, double *penalties) {
    for (int r = 0; r < nlp->row_count; r++) {
        double needed = 1.2 * fabs(solution->multipliers[r]) + 1e-3;
        penalties[r] = mx_max(needed, 0.5 * (needed + penalties[r]));
    }
}

static void move(const mx_nlp *nlp, const double *change, double *x) {
    for (int j = 0; j < nlp->variable_count; j++)
        x[j] = mx_max(x[j] + (change ? change[j] : 0), nlp->lower[j]);
}

static bool converged(const mx_nlp *nlp, const mx_nlp_values *values, const mx_step *step, double radius) {
    double gain = fabs(mx_dot(nlp->variable_count, values->gradient, step->change));
    bool negligible = step->length < 1e-10 || gain < 1e-12 * (1 + fabs(values->objective));
    return negligible && radius > 1e-5 && total_violation(nlp, values) < FEASIBLE;
}

mx_nlp_outcome mx_native_solve(const mx_nlp *nlp, mx_nlp_solution *solution) {
    mx_nlp_values values;
    checkpoint accepted;
    double penalties[MX_MAX_ROWS], radius = 0.2;
    bool on_trial = false;
    memset(solution->bound_multipliers, 0, sizeof solution->bound_multipliers);
    for (int r = 0; r < nlp->row_count; r++)
        penalties[r] = solution->multipliers[r] = 0;
    move(nlp, NULL, solution->x);
    nlp->evaluate(nlp->context, solution->x, &values);
    remember(nlp, &values, solution->x, &accepted);

    for (int iteration = 0; iteration < MAX_ITERATIONS && radius > 1e-9; iteration++) {
        mx_step step;
        mx_step_kind kind = mx_step_compute(nlp, &values, radius, solution, &step);
        solution->objective = values.objective;
        if (kind == MX_STEP_NEWTON && converged(nlp, &values, &step, radius))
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
        if (moved && improves(nlp, &values, penalties, &accepted)) {
            radius = mx_min(mx_max(radius, (on_trial ? 1.3 : 2) * accepted.step_length), 0.5);
            remember(nlp, &values, solution->x, &accepted);
            on_trial = false;
        } else if (!on_trial && isfinite(total_violation(nlp, &values))) {
            on_trial = true;
        } else {
            radius = 0.3 * accepted.step_length;
            memcpy(solution->x, accepted.x, sizeof accepted.x);
            nlp->evaluate(nlp->context, solution->x, &values);
            on_trial = false;
        }
    }
    return MX_NLP_STUCK;
}
