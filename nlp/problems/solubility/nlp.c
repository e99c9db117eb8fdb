#include <string.h>

#include "nlp/problems/solubility/subproblem.h"

enum { SATURATION_ROW, SUM_ROW, FIRST_CUT_ROW };

/* From derivatives by the solution's amounts (solute first) to derivatives by the variables. */
static void chain(int n, double solute, const double *by_amount, double *by_variable) {
    for (int i = 0; i < n; i++)
        by_variable[i] = by_amount[1 + i];
    by_variable[n] = solute * by_amount[0];
}

static void evaluate_cuts(mx_subproblem *subproblem, mx_nlp_values *values) {
    int n = subproblem->size;
    bool cuts_blend = false;
    for (int k = 0; k < subproblem->cut_count; k++)
        cuts_blend |= subproblem->cuts[k].origin.host == MX_BLEND;
    if (cuts_blend) {
        memcpy(subproblem->liquids[MX_BLEND].x, subproblem->x, sizeof(mx_vector));
        subproblem->kernels->expand(&subproblem->blend_mixture, &subproblem->liquids[MX_BLEND], true);
    }
    mx_subproblem_evaluate_cuts(subproblem);
    for (int k = 0; k < subproblem->cut_count; k++) {
        const mx_cut *cut = &subproblem->cuts[k];
        double *gradient = values->jacobian[FIRST_CUT_ROW + k];
        values->rows[FIRST_CUT_ROW + k] = cut->row;
        if (cut->origin.host == MX_SOLUTION) {
            chain(n, subproblem->liquids[MX_SOLUTION].x[0], cut->gradient, gradient);
        } else {
            memcpy(gradient, cut->gradient, sizeof cut->gradient);
            gradient[n] = 0;
        }
    }
}

static void evaluate(void *context, const double *x, mx_nlp_values *values) {
    mx_subproblem *subproblem = context;
    int n = subproblem->size;
    mx_liquid *solution = &subproblem->liquids[MX_SOLUTION];
    double solute = exp(x[n]), sum = solute;
    solution->x[0] = solute;
    for (int i = 0; i < n; i++) {
        sum += solution->x[1 + i] = subproblem->x[i] = x[i];
        values->gradient[i] = 0;
        values->scale[i] = values->jacobian[SUM_ROW][i] = 1;
    }
    subproblem->kernels->expand(&subproblem->mixture, solution, true);

    values->objective = mx_solubility_cost(subproblem, x);
    values->gradient[n] = subproblem->study->minimize ? 1 : -1;
    if (mx_solubility_by_mass(subproblem->study))
        mx_add_scaled(n, -values->gradient[n] / mx_dot(n, subproblem->molar_masses, x),
                      subproblem->molar_masses, values->gradient);
    values->scale[n] = 1 / (0.1 + solute);
    values->rows[SATURATION_ROW] =
        x[n] + solution->excess[0] -
        mx_solid_ln_activity(&subproblem->study->solid, subproblem->study->temperature);
    chain(n, solute, solution->jacobian[0], values->jacobian[SATURATION_ROW]);
    values->jacobian[SATURATION_ROW][n] += 1;
    values->rows[SUM_ROW] = sum - 1;
    values->jacobian[SUM_ROW][n] = solute;
    evaluate_cuts(subproblem, values);
    mx_subproblem_evaluate_linear(subproblem, FIRST_CUT_ROW + subproblem->cut_count, n + 1, values);
}

static void hessian(void *context, double objective_weight, const double *weights, mx_point *result) {
    mx_subproblem *subproblem = context;
    int n = subproblem->size;
    const mx_liquid *solution = &subproblem->liquids[MX_SOLUTION];
    mx_matrix by_liquid[MX_LIQUIDS];
    mx_vector on_solute = {weights[SATURATION_ROW]};
    subproblem->kernels->curvature(&subproblem->mixture, solution, on_solute, by_liquid[MX_SOLUTION]);
    for (int i = 0; i < n; i++)
        memset(by_liquid[MX_BLEND][i], 0, MX_MAX_SIZE * sizeof(double));
    mx_subproblem_add_cut_hessians(subproblem, weights + FIRST_CUT_ROW, by_liquid);

    double solute = solution->x[0],
           slope = weights[SUM_ROW] + weights[SATURATION_ROW] * solution->jacobian[0][0];
    for (int k = 0; k < subproblem->cut_count; k++)
        if (subproblem->cuts[k].origin.host == MX_SOLUTION)
            slope += weights[FIRST_CUT_ROW + k] * subproblem->cuts[k].gradient[0];
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++)
            result[i][j] = by_liquid[MX_SOLUTION][1 + i][1 + j] + by_liquid[MX_BLEND][i][j];
        result[i][n] = result[n][i] = solute * by_liquid[MX_SOLUTION][0][1 + i];
    }
    result[n][n] = solute * (slope + solute * by_liquid[MX_SOLUTION][0][0]);
    if (mx_solubility_by_mass(subproblem->study)) {
        const double *masses = subproblem->molar_masses;
        double mass = mx_dot(n, masses, subproblem->x);
        double bend = (subproblem->study->minimize ? objective_weight : -objective_weight) / (mass * mass);
        for (int i = 0; i < n; i++)
            mx_add_scaled(n, bend * masses[i], masses, result[i]);
    }
}

void mx_solubility_define(mx_subproblem *subproblem, const double *start, mx_nlp *nlp) {
    int n = subproblem->size;
    mx_subproblem_limit_blend(subproblem);
    if (mx_solubility_is_pairwise(subproblem) && !subproblem->branching)
        mx_solubility_limit_pairs(subproblem, start);
    nlp->variable_count = n + 1;
    nlp->equality_count = FIRST_CUT_ROW;
    nlp->row_count = FIRST_CUT_ROW + subproblem->cut_count + subproblem->linear_count;
    for (int i = 0; i < n; i++)
        nlp->lower[i] = mx_solubility_floor(subproblem->study);
    nlp->lower[n] = -INFINITY;
    nlp->context = subproblem;
    nlp->evaluate = evaluate;
    nlp->hessian = hessian;
    nlp->rewind = mx_subproblem_rewind_cuts;
}
