#include <string.h>

#include "nlp/problems/crystallisation/subproblem.h"

/* After the saturation of each end. The limits on solvent use follow, then D b >= b0, then the cuts. */
enum { SUM_ROW = MX_ENDS, FIRST_USE_ROW };

/* Equal limits on solvent use are parted by this, so that rounding cannot make them contradict. */
static const double EASE = 1e-9;
/* An optimum on max_solvent_use may be the only feasible point of its blend, which rounding would lose. */
static const double PINNED_EASE = 0.8 * MX_RECHECK_TOLERANCE;

static int use_row_count(const mx_subproblem *subproblem) {
    return subproblem->study->settings[MX_MIN_SOLVENT_USE] > 0 ? 2 : 1;
}

static int first_cut_row(const mx_subproblem *subproblem) {
    return FIRST_USE_ROW + use_row_count(subproblem) + mx_crystallisation_solvents_at(subproblem, MX_INITIAL);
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
    values->rows[end] = subproblem->x[solute] + solution->excess[0] - isotherm.ln_activity;
    chain(subproblem, end, solution->jacobian[0], values->jacobian[end]);
    values->jacobian[end][solute] += 1;

    double fraction = solution->x[0] / (solution->x[0] + solvent);
    for (int i = 0; i < subproblem->size; i++)
        values->scale[first + i] = solvent;
    values->scale[solute] = 1 / (0.1 + fraction * (1 - fraction));
}

static void evaluate_balances(const mx_subproblem *subproblem, mx_nlp_values *values) {
    const double *x = subproblem->x;
    int charged = mx_crystallisation_solute_at(subproblem, MX_INITIAL), row = FIRST_USE_ROW;
    values->rows[SUM_ROW] = -1;
    for (int i = 0; i < subproblem->size; i++) {
        values->rows[SUM_ROW] += x[i];
        values->jacobian[SUM_ROW][i] = 1;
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
    for (int i = 0; row < first_cut_row(subproblem); i++, row++) {
        values->rows[row] = x[i] - x[subproblem->size + i];
        values->jacobian[row][i] = 1;
        values->jacobian[row][subproblem->size + i] = -1;
    }
}

static void evaluate(void *context, const double *x, mx_nlp_values *values) {
    mx_subproblem *subproblem = context;
    int count = variable_count(subproblem), first_cut = first_cut_row(subproblem);
    int charged = mx_crystallisation_solute_at(subproblem, MX_INITIAL),
        left = mx_crystallisation_solute_at(subproblem, MX_FINAL);
    memcpy(subproblem->x, x, (size_t)count * sizeof *x);
    memset(values->jacobian, 0, (size_t)(first_cut + subproblem->cut_count) * sizeof values->jacobian[0]);
    memset(values->gradient, 0, sizeof values->gradient);
    values->objective = x[left] - x[charged];
    values->gradient[left] = 1;
    values->gradient[charged] = -1;
    for (int end = 0; end < MX_ENDS; end++)
        evaluate_saturation(subproblem, end, values);
    evaluate_balances(subproblem, values);
    mx_subproblem_evaluate_cuts(subproblem);
    for (int k = 0; k < subproblem->cut_count; k++) {
        const mx_cut *cut = &subproblem->cuts[k];
        values->rows[first_cut + k] = cut->row;
        chain(subproblem, cut->origin.host, cut->gradient, values->jacobian[first_cut + k]);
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
    (void)objective_weight;
    mx_subproblem *subproblem = context;
    const double *cut_weights = weights + first_cut_row(subproblem);
    mx_matrix by_liquid[MX_ENDS];
    double slopes[MX_ENDS];
    for (int end = 0; end < MX_ENDS; end++) {
        const mx_liquid *solution = &subproblem->liquids[end];
        mx_vector on_solute = {weights[end]};
        subproblem->kernels->curvature(subproblem->liquid_mixtures[end], solution, on_solute, by_liquid[end]);
        slopes[end] = weights[end] * solution->jacobian[0][0];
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
        slopes[subproblem->cuts[k].origin.host] += cut_weights[k] * subproblem->cuts[k].gradient[0];
    memset(result, 0, (size_t)variable_count(subproblem) * sizeof *result);
    for (int end = 0; end < MX_ENDS; end++)
        chain_hessian(subproblem, end, by_liquid[end], slopes[end], result);
}

void mx_crystallisation_define(mx_subproblem *subproblem, const double *start, mx_nlp *nlp) {
    (void)start;
    mx_subproblem_limit_blend(subproblem);
    nlp->variable_count = variable_count(subproblem);
    nlp->equality_count = FIRST_USE_ROW;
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
