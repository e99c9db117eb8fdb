/* Solubility. The variables are the solvents' mole fractions in the saturated solution, then the logarithm of
 * the solute's. The liquids are the blend and the solution. Shared by the solubility files only. */
#ifndef MX_NLP_PROBLEMS_SOLUBILITY_SUBPROBLEM_H
#define MX_NLP_PROBLEMS_SOLUBILITY_SUBPROBLEM_H

#include "nlp/problems/solubility/description.h"
#include "nlp/solvers/subproblem.h"

static inline double mx_solubility_floor(const mx_study *study) {
    return mx_max(study->min_fraction, MX_TRACE_FRACTION);
}

/* What the NLP minimises: the logarithm of the objective, less a constant, and negated for a maximum. */
static inline double mx_solubility_cost(const mx_subproblem *subproblem, const double *x) {
    double cost = x[subproblem->size];
    if (mx_solubility_by_mass(subproblem->study))
        cost -= log(mx_dot(subproblem->size, subproblem->molar_masses, x) /
                    subproblem->study->fixed[0].molar_mass);
    return subproblem->study->minimize ? cost : -cost;
}

static inline bool mx_solubility_is_pairwise(const mx_subproblem *subproblem) {
    return subproblem->thorough && subproblem->study->miscibility == MX_MISCIBILITY_PAIRWISE;
}

/* Eq. 7, in pairs.c. Each pair's spinodal is a gap in the ratio of its amounts. */
void mx_solubility_find_gaps(mx_subproblem *subproblem);
/* Adds the seed's depth in the gaps to its violation, and sets its region by the nearest sides. */
void mx_solubility_judge_pairs(const mx_subproblem *subproblem, mx_seed *seed);
/* Adds linear rows that keep each pair on the side that is nearest to a start. */
void mx_solubility_limit_pairs(mx_subproblem *subproblem, const double *start);
bool mx_solubility_gap_sides(const mx_subproblem *subproblem, const double *x, mx_linear_row *sides);

int mx_solubility_scan(mx_subproblem *subproblem, const mx_lattice *lattice, double to_beat, mx_seed *seeds);
void mx_solubility_define(mx_subproblem *subproblem, const double *start, mx_nlp *nlp);

#endif
