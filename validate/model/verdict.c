#include "validate/model/verdict.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "validate/claims/sol_file.h"

/* The loosest defaults of common solvers, for a constraint and for a whole number. */
static const double LOOSEST_VIOLATION = 1e-4, LOOSEST_FRACTION = 1e-4;
/* Less than this is rounding. Tolerances are relative to an objective, or to the second if that is larger. */
static const double ROUNDING = 1e-9, LEAST_SCALE = 1e-2;

/* Objectives are the system's, which are least at their best. */
typedef struct {
    mx_model_ranking *ranking;
    mx_minlp model; /* a view, without --bound */
    double tolerance, best;

    mx_model_verdict *verdict;
    double *point; /* rounded */
    mx_recheck check;
    double fraction, own_best; /* the furthest from a whole number; the best known with the assignment */
    uint64_t ahead;
} judge;

static bool beats(const judge *self, double a, double b) {
    return a < b - self->tolerance * fmax(fabs(b), LEAST_SCALE);
}

static bool is_narrowed(const judge *self) {
    const mx_minlp *solved = &self->ranking->source.minlp;
    bool narrowed = false;
    for (int j = 0; j < solved->variable_count; j++)
        narrowed |= !mx_bounds_hold(solved->system.bounds[j], self->model.system.bounds[j]);
    return narrowed && json_object_size(json_object_get(self->ranking->source.identity, "bounds")) > 0;
}

static void conclude(judge *self, mx_model_finding finding, char *explanation) {
    self->verdict->finding = finding;
    self->verdict->explanation = explanation;
}

static void judge_infeasibility(judge *self) {
    if (!isnan(self->best))
        conclude(self, MX_MODEL_WRONG_ASSIGNMENT,
                 mx_format("The solver says that there is no point, but the enumeration has one."));
    else if (!self->ranking->global)
        conclude(self, MX_MODEL_INCOMPLETE,
                 mx_format("The solver says that there is no point. None was found, but not every row is "
                           "shown to be infeasible."));
    else if (is_narrowed(self) || isfinite(self->model.cutoff))
        conclude(
            self, MX_MODEL_LEFT_OUT,
            mx_format(
                "The solver says that there is no point. There is none in what --cutoff and --bound left."));
    else
        conclude(self, MX_MODEL_BEST,
                 mx_format("The solver says that there is no point, and every assignment is infeasible."));
}

static mx_code note_own_row(void *context, const mx_layout *layout, const mx_packed_row *row,
                            mx_error *error) {
    (void)error;
    judge *self = context;
    if (memcmp(mx_assignment_view(layout, row).assignment, self->verdict->assignment,
               (size_t)self->model.discrete_count * sizeof(int32_t)) == 0)
        self->own_best = fmin(self->own_best, self->model.sign * row->objective);
    return MX_OK;
}

static void count_ahead(void *context, const mx_score *score) {
    judge *self = context;
    self->ahead += beats(self, self->model.sign * score->objective, self->own_best);
}

/* The file may lack the row, and the solver's point may lead to a better one. */
static void solve_again(judge *self) {
    mx_interruption never = {0};
    mx_minlp_solver *solver = mx_minlp_solver_create(&self->model, &never);
    mx_minlp_row row = {.point = mx_allocate((size_t)self->model.variable_count, sizeof(double))};
    mx_minlp_solver_take(solver, self->verdict->assignment);
    mx_minlp_solver_decide(solver, &row);
    if (!mx_minlp_row_is_settled(&row))
        mx_minlp_solver_start_near(solver, self->point, &row);
    for (int start = 0; start < self->ranking->source.starts && !mx_minlp_row_is_settled(&row); start++)
        mx_minlp_solver_start_cold(solver, start, &row);
    self->own_best = row.objective;
    free(row.point);
    mx_minlp_solver_free(solver);
}

static char *describe_violation(const judge *self) {
    const mx_recheck *check = &self->check;
    if (check->row < 0 && check->variable < 0)
        return mx_format("the objective is undefined");
    char *text = check->row >= 0 ? mx_format("constraint %s", self->model.row_names[check->row])
                                 : mx_format("the bound on %s", self->model.variable_names[check->variable]);
    if (isfinite(check->amount))
        mx_append(&text, " is broken by %.3g", check->amount);
    else
        mx_append(&text, " is undefined");
    return text;
}

/* A point that gains from a small violation, as no feasible point near it does, is infeasible too. */
static bool judge_feasibility(judge *self, const mx_recheck *given) {
    mx_model_verdict *verdict = self->verdict;
    double violation = self->check.violation;
    bool gains =
        violation > ROUNDING && (isnan(self->own_best) ? violation > MX_FEASIBILITY_TOLERANCE
                                                       : beats(self, self->check.objective, self->own_best));
    verdict->leans_on_integrality =
        self->fraction > 0 && self->fraction <= LOOSEST_FRACTION &&
        ((violation > 2 * given->violation && (gains || violation > MX_FEASIBILITY_TOLERANCE)) ||
         beats(self, given->objective, self->check.objective));
    if (verdict->leans_on_integrality)
        verdict->warning = mx_format(
            "The point leans on the integrality tolerance: an integer is off by %.2g, and that matters.",
            self->fraction);
    if (self->fraction > LOOSEST_FRACTION) {
        conclude(self, MX_MODEL_NOT_WHOLE,
                 mx_format("A discrete variable is %.3g away from a whole number.", self->fraction));
    } else if (violation > LOOSEST_VIOLATION || gains) {
        verdict->violation = describe_violation(self);
        conclude(self, verdict->leans_on_integrality ? MX_MODEL_NOT_WHOLE : MX_MODEL_BREAKS_CONSTRAINT,
                 mx_format("%s %s%s.",
                           verdict->leans_on_integrality ? "Once the integers are rounded," : "At this point",
                           verdict->violation,
                           gains ? ", and no feasible point found with its assignment is as good" : ""));
    } else if (beats(self, given->objective, fmin(self->check.objective, self->own_best)) &&
               verdict->leans_on_integrality) {
        conclude(self, MX_MODEL_NOT_WHOLE,
                 mx_format("Once the integers are rounded, the objective is %.10g.",
                           self->model.sign * self->check.objective));
    }
    return !verdict->explanation;
}

static void judge_objective(judge *self) {
    const mx_model_ranking *ranking = self->ranking;
    double objective = self->check.objective, best = fmin(self->best, self->own_best),
           sign = self->model.sign;
    bool outside = mx_minlp_recheck(&ranking->source.minlp, self->point).violation > LOOSEST_VIOLATION;
    if (isinf(self->best))
        conclude(self, MX_MODEL_WRONG_ASSIGNMENT, mx_format("The model is unbounded."));
    else if (beats(self, best, objective) && beats(self, best, self->own_best))
        conclude(self, MX_MODEL_WRONG_ASSIGNMENT,
                 mx_format("Its assignment falls short: at best it gives %.10g, against %.10g.",
                           sign * self->own_best, sign * best));
    else if (beats(self, best, objective))
        conclude(self, MX_MODEL_WRONG_POINT,
                 mx_format("Only its continuous point falls short: the same assignment gives %.10g.",
                           sign * self->own_best));
    else if (outside || (isnan(self->best) && beats(self, self->model.cutoff, objective)))
        conclude(self, MX_MODEL_LEFT_OUT,
                 mx_format("The point is feasible, but %s left it out of the enumeration.",
                           outside ? "--bound" : "--cutoff"));
    else if (!ranking->complete)
        conclude(self, MX_MODEL_INCOMPLETE,
                 mx_format("Nothing beats it so far, but the enumeration is not complete."));
    else if (isnan(self->best) || beats(self, objective, self->best))
        conclude(self, MX_MODEL_BEATS_ENUMERATION,
                 mx_format("The point passes the recheck and beats the enumeration, which missed it."));
    else
        conclude(self, MX_MODEL_BEST,
                 mx_format("The point is feasible, and no row does better%s.%s",
                           is_narrowed(self) ? " within --bound" : "",
                           ranking->global
                               ? ""
                               : " Not every row is global or infeasible, so a better point may exist."));
}

static mx_code judge_point(judge *self, double *point, mx_error *error) {
    const mx_minlp *model = &self->model;
    mx_model_verdict *verdict = self->verdict;
    mx_recheck given = mx_minlp_recheck(model, point);
    verdict->objective = model->sign * given.objective;
    verdict->assignment = mx_allocate((size_t)model->discrete_count, sizeof(int32_t));
    self->point = point, self->fraction = 0, self->ahead = 0;
    for (int k = 0; k < model->discrete_count; k++) {
        double *value = &point[model->order[k]];
        verdict->assignment[k] = (int32_t)mx_bounds_clamp((mx_bounds){INT32_MIN, INT32_MAX}, round(*value));
        self->fraction = fmax(self->fraction, fabs(*value - verdict->assignment[k]));
        *value = verdict->assignment[k];
    }
    self->check = mx_minlp_recheck(model, point);
    solve_again(self);
    for (int k = 0; k < model->discrete_count; k++)
        if (point[model->order[k]] !=
            mx_bounds_clamp(model->system.bounds[model->order[k]], point[model->order[k]]))
            self->own_best = NAN;
    mx_code code = mx_results_visit(self->ranking->results, MX_MODEL_SIZE, note_own_row, self, error);
    if (judge_feasibility(self, &given)) {
        self->own_best = fmin(self->own_best, self->check.objective);
        judge_objective(self);
    }
    verdict->assignment_objective = model->sign * self->own_best;
    if (code != MX_OK || isnan(self->own_best) || self->fraction > LOOSEST_FRACTION)
        return code;
    code = mx_results_scan(self->ranking->results, MX_MODEL_SIZE, count_ahead, self, error);
    verdict->rank = self->ahead + 1;
    verdict->rank_is_exact = self->ranking->complete && !beats(self, model->cutoff, self->own_best) &&
                             self->ahead < mx_results_sure_rows(self->ranking->results, MX_MODEL_SIZE);
    return code;
}

static mx_code judge_file(judge *self, const char *path, mx_error *error) {
    const mx_minlp *model = &self->model;
    mx_sol_file file;
    mx_error fault;
    mx_code code = MX_OK;
    if (mx_sol_file_read(path, &file, &fault) != MX_OK)
        conclude(self, MX_MODEL_UNREADABLE, mx_format("%s", fault.message));
    else if (file.variables != model->variable_count || file.constraints != model->system.row_count)
        conclude(self, MX_MODEL_UNREADABLE,
                 mx_format("%s is for a model of %d variables and %d constraints, but this one has %d and %d",
                           path, file.variables, file.constraints, model->variable_count,
                           model->system.row_count));
    else if (mx_sol_file_says_infeasible(&file))
        judge_infeasibility(self);
    else if (!file.values || (file.result >= MX_SOL_UNBOUNDED &&
                              mx_minlp_recheck(model, file.values).violation > LOOSEST_VIOLATION))
        conclude(self, MX_MODEL_NO_POINT,
                 mx_format("The solver stopped (code %ld) without a feasible point.", file.result));
    else
        code = judge_point(self, file.values, error);
    free(file.values);
    return code;
}

mx_code mx_model_judge(mx_model_ranking *ranking, const char *const *paths, int count, double tolerance,
                       mx_model_verdict **verdicts, mx_error *error) {
    judge self = {ranking, ranking->source.minlp, tolerance, .best = NAN};
    self.model.system.bounds = ranking->source.own_bounds;
    if (ranking->best.count > 0)
        self.best = self.model.sign * mx_model_ranking_row(ranking, 0)->objective;
    if (ranking->total.status_counts[MX_MINLP_UNBOUNDED] > 0)
        self.best = -INFINITY;
    *verdicts = mx_allocate((size_t)count, sizeof **verdicts);
    mx_code code = count > 0 ? mx_results_require_intact(ranking->results, error) : MX_OK;
    for (int k = 0; k < count && code == MX_OK; k++) {
        self.verdict = *verdicts + k;
        *self.verdict = (mx_model_verdict){paths[k], .objective = NAN, .assignment_objective = NAN};
        code = judge_file(&self, paths[k], error);
    }
    return code;
}

void mx_model_verdicts_free(mx_model_verdict *verdicts, int count) {
    for (int k = 0; verdicts && k < count; k++) {
        free(verdicts[k].explanation);
        free(verdicts[k].warning);
        free(verdicts[k].violation);
        free(verdicts[k].assignment);
    }
    free(verdicts);
}
