#include <string.h>

#include "nlp/problems/crystallisation/oiling.h"

/* The saturation of each end and the blend's sum come first. The limits on solvent use follow, then D b >=
 * b0, min_yield and max_initial_concentration, then the cuts. */
enum { FIRST_USE_ROW = MX_ENDS + 1 };

/* Equal limits on solvent use are parted by this, so that rounding cannot make them contradict. */
static const double EASE = 1e-9;
/* An optimum on a limit may be the only feasible point of its blend, which rounding would lose. */
static const double PINNED_EASE = 0.8 * MX_RECHECK_TOLERANCE;

/* Below half of this yield, or of min_yield, the solvent use is continued without its pole. */
static const double LEAST_EXACT_YIELD = 1e-4;

/* Equalities precede inequalities, so a start that may be thin changes places with the sum. */
static int saturation_row(const mx_subproblem *subproblem, int end) {
    return end == MX_INITIAL && mx_crystallisation_may_be_thin(subproblem->study) ? MX_ENDS : end;
}

static int sum_row(const mx_subproblem *subproblem) {
    return MX_ENDS - saturation_row(subproblem, MX_INITIAL);
}

static double saturation_sign(const mx_subproblem *subproblem, int end) {
    return saturation_row(subproblem, end) == MX_ENDS ? -1 : 1;
}

static int use_row_count(const mx_subproblem *subproblem) {
    return subproblem->study->settings[MX_MIN_SOLVENT_USE] > 0 ? 2 : 1;
}

static int yield_row(const mx_subproblem *subproblem) {
    return FIRST_USE_ROW + use_row_count(subproblem) + mx_crystallisation_solvents_at(subproblem, MX_INITIAL);
}

static int concentration_row(const mx_subproblem *subproblem) {
    return yield_row(subproblem) + (subproblem->study->settings[MX_MIN_YIELD] > 0);
}

static int first_cut_row(const mx_subproblem *subproblem) {
    return concentration_row(subproblem) + mx_crystallisation_limits_concentration(subproblem->study);
}

static int variable_count(const mx_subproblem *subproblem) {
    return mx_crystallisation_solute_at(subproblem, MX_FINAL) + 1;
}

/* From derivatives by one solution's amounts (solute first) to derivatives by the variables. */
static void chain(const mx_subproblem *subproblem, int end, const double *by_amount, double *by_variable) {
    memcpy(by_variable + mx_crystallisation_solvents_at(subproblem, end), by_amount + 1,
           (size_t)subproblem->size * sizeof *by_amount);
    by_variable[mx_crystallisation_solute_at(subproblem, end)] = subproblem->liquids[end].x[0] * by_amount[0];
}

static bool is_pinned(const mx_subproblem *subproblem) {
    bool pinned = subproblem->size > 1;
    for (int i = 0; i < subproblem->size; i++)
        pinned = pinned && subproblem->min_blend[i] == subproblem->max_blend[i];
    return pinned;
}

/* The logarithm of the solute that the start must hold for the solvent use to be at the upper (0) or lower
 * (1) limit: what stays dissolved, and the crystals. Sets its derivatives by the final solution's amounts. */
static double ln_charge_at_limit(const mx_subproblem *subproblem, int limit, double *by_amount) {
    const mx_study *study = subproblem->study;
    double most = study->settings[MX_MAX_SOLVENT_USE] * (is_pinned(subproblem) ? 1 + PINNED_EASE : 1);
    double use = limit == 0 ? most : mx_min(study->settings[MX_MIN_SOLVENT_USE], most * (1 - EASE));
    by_amount[0] = 1;
    for (int i = 0; i < subproblem->size; i++)
        by_amount[1 + i] = subproblem->molar_masses[i] / (use * study->fixed[0].molar_mass);
    double charge = mx_dot(subproblem->size + 1, by_amount, subproblem->liquids[MX_FINAL].x);
    for (int i = 0; i <= subproblem->size; i++)
        by_amount[i] /= charge;
    return log(charge);
}

static void evaluate_saturation(mx_subproblem *subproblem, int end, mx_nlp_values *values) {
    int first = mx_crystallisation_solvents_at(subproblem, end),
        solute = mx_crystallisation_solute_at(subproblem, end);
    const mx_isotherm isotherm = mx_crystallisation_isotherm(subproblem, end);
    mx_liquid *solution = &subproblem->liquids[end];
    double solvent = 0;
    solution->x[0] = exp(subproblem->x[solute]);
    for (int i = 0; i < subproblem->size; i++)
        solvent += solution->x[1 + i] = subproblem->x[first + i];
    subproblem->kernels->expand(isotherm.mixture, solution, true);
    int row = saturation_row(subproblem, end);
    values->rows[row] = subproblem->x[solute] + solution->excess[0] - isotherm.ln_activity;
    chain(subproblem, end, solution->jacobian[0], values->jacobian[row]);
    values->jacobian[row][solute] += 1;
    if (saturation_sign(subproblem, end) < 0) {
        values->rows[row] = -values->rows[row];
        for (int j = 0; j < variable_count(subproblem); j++)
            values->jacobian[row][j] = -values->jacobian[row][j];
    }

    double fraction = solution->x[0] / (solution->x[0] + solvent);
    for (int i = 0; i < subproblem->size; i++)
        values->scale[first + i] = solvent;
    values->scale[solute] = 1 / (0.1 + fraction * (1 - fraction));
}

static void evaluate_balances(const mx_subproblem *subproblem, mx_nlp_values *values) {
    const double *x = subproblem->x;
    int charged = mx_crystallisation_solute_at(subproblem, MX_INITIAL), row = FIRST_USE_ROW;
    int sum = sum_row(subproblem);
    values->rows[sum] = -1;
    for (int i = 0; i < subproblem->size; i++) {
        values->rows[sum] += x[i];
        values->jacobian[sum][i] = 1;
    }
    for (int limit = 0; limit < use_row_count(subproblem); limit++, row++) {
        mx_vector by_amount;
        double sign = limit == 0 ? -1 : 1;
        values->rows[row] = sign * (ln_charge_at_limit(subproblem, limit, by_amount) - x[charged]);
        for (int i = 0; i <= subproblem->size; i++)
            by_amount[i] *= sign;
        chain(subproblem, MX_FINAL, by_amount, values->jacobian[row]);
        values->jacobian[row][charged] = -sign;
    }
    for (int i = 0; row < yield_row(subproblem); i++, row++) {
        values->rows[row] = x[i] - x[subproblem->size + i];
        values->jacobian[row][i] = 1;
        values->jacobian[row][subproblem->size + i] = -1;
    }
}

/* Of an end's solvents over the solute's molar mass. Adds its gradient. */
static double ln_solvent_mass(const mx_subproblem *subproblem, int end, double *gradient) {
    int first = mx_crystallisation_solvents_at(subproblem, end);
    double mass = mx_dot(subproblem->size, subproblem->molar_masses, subproblem->x + first);
    for (int i = 0; i < subproblem->size; i++)
        gradient[first + i] += subproblem->molar_masses[i] / mass;
    return log(mass / subproblem->study->fixed[0].molar_mass);
}

static void add_ln_solvent_mass_hessian(const mx_subproblem *subproblem, int end, double weight,
                                        mx_point *result) {
    mx_point gradient = {0};
    ln_solvent_mass(subproblem, end, gradient);
    for (int j = 0; j < variable_count(subproblem); j++)
        mx_add_scaled(variable_count(subproblem), -weight * gradient[j], gradient, result[j]);
}

static double ln_loss(const mx_subproblem *subproblem) {
    return subproblem->x[mx_crystallisation_solute_at(subproblem, MX_FINAL)] -
           subproblem->x[mx_crystallisation_solute_at(subproblem, MX_INITIAL)];
}

/* -ln Y, and its first two derivatives by ln (1 - Y). */
typedef struct {
    double value, slope, curvature;
} yield_cost;

static yield_cost cost_of_yield(const mx_subproblem *subproblem) {
    double last = log1p(-0.5 * mx_max(subproblem->study->settings[MX_MIN_YIELD], LEAST_EXACT_YIELD));
    double exact = mx_min(ln_loss(subproblem), last), beyond = ln_loss(subproblem) - exact;
    double yield = -expm1(exact), slope = exp(exact) / yield, curvature = slope / yield;
    return (yield_cost){-log(yield) + beyond * (slope + 0.5 * curvature * beyond), slope + curvature * beyond,
                        curvature};
}

/* The logarithm of the loss, or of the solvent use. */
static void evaluate_objective(const mx_subproblem *subproblem, mx_nlp_values *values) {
    int charged = mx_crystallisation_solute_at(subproblem, MX_INITIAL),
        left = mx_crystallisation_solute_at(subproblem, MX_FINAL);
    memset(values->gradient, 0, sizeof values->gradient);
    if (!mx_crystallisation_counts_use(subproblem->study)) {
        values->objective = ln_loss(subproblem);
        values->gradient[left] = 1;
        values->gradient[charged] = -1;
        return;
    }
    yield_cost cost = cost_of_yield(subproblem);
    values->objective =
        ln_solvent_mass(subproblem, MX_FINAL, values->gradient) - subproblem->x[charged] + cost.value;
    values->gradient[left] = cost.slope;
    values->gradient[charged] = -1 - cost.slope;
}

static void add_use_hessian(const mx_subproblem *subproblem, double weight, mx_point *result) {
    double curvature = weight * cost_of_yield(subproblem).curvature;
    add_ln_solvent_mass_hessian(subproblem, MX_FINAL, weight, result);
    for (int end = 0; end < MX_ENDS; end++)
        for (int other = 0; other < MX_ENDS; other++)
            result[mx_crystallisation_solute_at(subproblem, end)]
                  [mx_crystallisation_solute_at(subproblem, other)] += end == other ? curvature : -curvature;
}

static void evaluate_limits(const mx_subproblem *subproblem, mx_nlp_values *values) {
    const double *settings = subproblem->study->settings;
    int charged = mx_crystallisation_solute_at(subproblem, MX_INITIAL), row = yield_row(subproblem);
    if (settings[MX_MIN_YIELD] > 0) {
        values->rows[row] =
            log1p(-settings[MX_MIN_YIELD]) + (is_pinned(subproblem) ? PINNED_EASE : 0) - ln_loss(subproblem);
        values->jacobian[row][mx_crystallisation_solute_at(subproblem, MX_FINAL)] = -1;
        values->jacobian[row++][charged] = 1;
    }
    if (mx_crystallisation_limits_concentration(subproblem->study)) {
        values->rows[row] = log(settings[MX_MAX_INITIAL_CONCENTRATION] / 1000) +
                            ln_solvent_mass(subproblem, MX_INITIAL, values->jacobian[row]) -
                            subproblem->x[charged];
        values->jacobian[row][charged] = -1;
    }
}

static void evaluate(void *context, const double *x, mx_nlp_values *values) {
    mx_subproblem *subproblem = context;
    int count = variable_count(subproblem), first_cut = first_cut_row(subproblem);
    memcpy(subproblem->x, x, (size_t)count * sizeof *x);
    memset(values->jacobian, 0, (size_t)(first_cut + subproblem->cut_count) * sizeof values->jacobian[0]);
    evaluate_objective(subproblem, values);
    for (int end = 0; end < MX_ENDS; end++)
        evaluate_saturation(subproblem, end, values);
    evaluate_balances(subproblem, values);
    evaluate_limits(subproblem, values);
    mx_subproblem_evaluate_cuts(subproblem);
    for (int k = 0; k < subproblem->cut_count; k++) {
        const mx_cut *cut = &subproblem->cuts[k];
        if (cut->origin.place == 0)
            chain(subproblem, cut->origin.host, cut->gradient, values->jacobian[first_cut + k]);
        else
            mx_oiling_evaluate_cut(subproblem, k, values->jacobian[first_cut + k]);
        values->rows[first_cut + k] = cut->row;
    }
    mx_subproblem_evaluate_linear(subproblem, first_cut + subproblem->cut_count, count, values);
}

/* Adds a Hessian by one solution's amounts, given the slope by its solute's amount. */
static void chain_hessian(const mx_subproblem *subproblem, int end, mx_matrix by_amounts, double slope,
                          mx_point *result) {
    int first = mx_crystallisation_solvents_at(subproblem, end),
        solute = mx_crystallisation_solute_at(subproblem, end);
    double amount = subproblem->liquids[end].x[0];
    for (int i = 0; i < subproblem->size; i++) {
        mx_add_scaled(subproblem->size, 1, by_amounts[1 + i] + 1, result[first + i] + first);
        result[first + i][solute] = result[solute][first + i] = amount * by_amounts[0][1 + i];
    }
    result[solute][solute] = amount * (slope + amount * by_amounts[0][0]);
}

static void hessian(void *context, double objective_weight, const double *weights, mx_point *result) {
    mx_subproblem *subproblem = context;
    const double *cut_weights = weights + first_cut_row(subproblem);
    mx_matrix by_liquid[MX_ENDS];
    double slopes[MX_ENDS];
    for (int end = 0; end < MX_ENDS; end++) {
        const mx_liquid *solution = &subproblem->liquids[end];
        mx_vector on_solute = {saturation_sign(subproblem, end) * weights[saturation_row(subproblem, end)]};
        subproblem->kernels->curvature(subproblem->liquid_mixtures[end], solution, on_solute, by_liquid[end]);
        slopes[end] = on_solute[0] * solution->jacobian[0][0];
    }
    for (int limit = 0; limit < use_row_count(subproblem); limit++) {
        mx_vector by_amount;
        double weight = (limit == 0 ? -1 : 1) * weights[FIRST_USE_ROW + limit];
        ln_charge_at_limit(subproblem, limit, by_amount);
        slopes[MX_FINAL] += weight * by_amount[0];
        for (int i = 0; i <= subproblem->size; i++)
            mx_add_scaled(subproblem->size + 1, -weight * by_amount[i], by_amount, by_liquid[MX_FINAL][i]);
    }
    mx_subproblem_add_cut_hessians(subproblem, cut_weights, by_liquid);
    for (int k = 0; k < subproblem->cut_count; k++)
        if (subproblem->cuts[k].origin.place == 0)
            slopes[subproblem->cuts[k].origin.host] += cut_weights[k] * subproblem->cuts[k].gradient[0];
    memset(result, 0, (size_t)variable_count(subproblem) * sizeof *result);
    for (int end = 0; end < MX_ENDS; end++)
        chain_hessian(subproblem, end, by_liquid[end], slopes[end], result);
    if (mx_crystallisation_counts_use(subproblem->study))
        add_use_hessian(subproblem, objective_weight, result);
    if (mx_crystallisation_limits_concentration(subproblem->study))
        add_ln_solvent_mass_hessian(subproblem, MX_INITIAL, weights[concentration_row(subproblem)], result);
    for (int k = 0; k < subproblem->cut_count; k++)
        if (subproblem->cuts[k].origin.place != 0)
            mx_oiling_add_cut_hessian(subproblem, k, cut_weights[k], result);
}

void mx_crystallisation_define(mx_subproblem *subproblem, const double *start, mx_nlp *nlp) {
    (void)start;
    mx_subproblem_limit_blend(subproblem);
    nlp->variable_count = variable_count(subproblem);
    nlp->equality_count = FIRST_USE_ROW - mx_crystallisation_may_be_thin(subproblem->study);
    nlp->row_count = first_cut_row(subproblem) + subproblem->cut_count + subproblem->linear_count;
    for (int j = 0; j < nlp->variable_count; j++)
        nlp->lower[j] = j < subproblem->size ? mx_crystallisation_floor(subproblem->study)
                        : j < mx_crystallisation_solute_at(subproblem, MX_INITIAL) ? MX_ABSENT_AMOUNT
                                                                                   : -INFINITY;
    nlp->context = subproblem;
    nlp->evaluate = evaluate;
    nlp->hessian = hessian;
    nlp->rewind = mx_subproblem_rewind_cuts;
}
