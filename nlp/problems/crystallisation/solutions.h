/* A scan's solutions at one end of a batch: their saturation, their stability, and the best partner among
 * them for a solution at the other end. */
#ifndef MX_NLP_PROBLEMS_CRYSTALLISATION_SOLUTIONS_H
#define MX_NLP_PROBLEMS_CRYSTALLISATION_SOLUTIONS_H

#include "nlp/problems/crystallisation/subproblem.h"

/* A smaller yield may be the error of the two roots, so its seed is not feasible. It nearly is if more
 * solvent was added on purpose, to meet min_solvent_use. */
#define MX_MOST_SURE_LOSS (1 - 2e-4)

typedef struct {
    mx_isotherm isotherm;
    int end, count;
    mx_vector x[MX_MAX_NODES];
    /* By solvent, then solution: its moles per mole of solute at a start, and the reciprocal at an end. The
     * least loss of a pair is the largest product of the two. */
    double factors[MX_MAX_SIZE][MX_MAX_NODES];
    double least_loss[MX_MAX_NODES], most_loss[MX_MAX_NODES]; /* at an end, by the limits */
    double masses[MX_MAX_NODES]; /* at an end: g of solvent per g of dissolved solute */

    bool tested[MX_MAX_NODES], has_potentials;
    double penalties[MX_MAX_NODES]; /* INFINITY for one that is known to split, else 0 */
    mx_vector potentials[MX_MAX_NODES];
} mx_solutions;

/* Saturates the blends in x[k][1...], and leaves a start that share of the most solute that it may hold.
 * For `may_oil` and the result, see mx_isotherm_saturate_many. */
bool mx_solutions_saturate(const mx_subproblem *subproblem, int end, double richness, bool may_oil, int count,
                           mx_solutions *set);

/* Always true in the coarse search. */
bool mx_solutions_is_stable(mx_solutions *set, int k);

/* The least loss of one solution with each of the other end's. */
void mx_solutions_pair(const mx_solutions *own, int k, const mx_solutions *others, double *losses);

/* The solution of least cost that is not known to split, or -1. */
static inline int mx_solutions_cheapest(const mx_solutions *set, const double *costs) {
    return set->isotherm.kernels->find_least(set->count, costs, set->penalties);
}

static inline double mx_solutions_loss(const mx_solutions *starts, int start, const mx_solutions *ends,
                                       int end) {
    double loss = 0;
    for (int i = 0; i < ends->isotherm.mixture->count - 1; i++)
        loss = mx_max(starts->factors[i][start] * ends->factors[i][end], loss);
    return loss;
}

#endif
