/* Crystallisation, per mole of the final blend. The variables are that blend; the solvents' amounts at the
 * start, b0 / D, which for cooling alone are the same variables; and the logarithm of the dissolved solute at
 * each end, r0 / D and r. So ln (1 - Y) and D b >= b0 are linear. Shared by the crystallisation files only.
 */
#ifndef MX_NLP_PROBLEMS_CRYSTALLISATION_SUBPROBLEM_H
#define MX_NLP_PROBLEMS_CRYSTALLISATION_SUBPROBLEM_H

#include "nlp/problems/crystallisation/description.h"
#include "nlp/solvers/isotherm.h"
#include "nlp/solvers/subproblem.h"

/* What an absent solvent means at the start: less than a trace at the end. */
#define MX_ABSENT_AMOUNT (0.1 * MX_TRACE_FRACTION)

/* The index of an end's first solvent among the variables, and that of its solute. */
static inline int mx_crystallisation_solvents_at(const mx_subproblem *subproblem, int end) {
    return end == MX_INITIAL && mx_crystallisation_adds(subproblem->study) ? subproblem->size : 0;
}

static inline int mx_crystallisation_solute_at(const mx_subproblem *subproblem, int end) {
    return mx_crystallisation_solvents_at(subproblem, MX_INITIAL) + subproblem->size + end;
}

static inline double mx_crystallisation_floor(const mx_study *study) {
    return mx_max(study->min_fraction, MX_TRACE_FRACTION);
}

static inline mx_isotherm mx_crystallisation_isotherm(const mx_subproblem *subproblem, int end) {
    const mx_study *study = subproblem->study;
    return (mx_isotherm){subproblem->kernels, subproblem->liquid_mixtures[end],
                         mx_solid_ln_activity(&study->solid, mx_crystallisation_temperature(study, end))};
}

/* In the order of the solute and the solvents: the variable of an end's component. */
static inline int mx_crystallisation_variable(const mx_subproblem *subproblem, int end, int component) {
    return component == 0 ? mx_crystallisation_solute_at(subproblem, end)
                          : mx_crystallisation_solvents_at(subproblem, end) + component - 1;
}

/* Sets the mole fractions of an end at the variables, and returns its solvents' total amount. */
static inline double mx_crystallisation_compose(const mx_subproblem *subproblem, const double *x, int end,
                                                double *solution) {
    const double *amounts = x + mx_crystallisation_solvents_at(subproblem, end);
    double solute = exp(x[mx_crystallisation_solute_at(subproblem, end)]), solvent = 0;
    for (int i = 0; i < subproblem->size; i++)
        solvent += amounts[i];
    solution[0] = solute / (solute + solvent);
    for (int i = 0; i < subproblem->size; i++)
        solution[1 + i] = amounts[i] / (solute + solvent);
    return solvent;
}

/* Each start holds this share of the most solute that it may. */
int mx_crystallisation_scan(mx_subproblem *subproblem, const mx_lattice *lattice, double richness,
                            mx_seed *seeds);
/* Where a point's start only just meets min_solvent_use, quite another may do so at a better end. */
bool mx_crystallisation_rival_start(const mx_subproblem *subproblem, const double *x, double *start);
void mx_crystallisation_define(mx_subproblem *subproblem, const double *start, mx_nlp *nlp);

#endif
