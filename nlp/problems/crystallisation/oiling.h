/* `oiling_out: forbid`: tests of a path, and cuts at its points. A cut's place is its point. */
#ifndef MX_NLP_PROBLEMS_CRYSTALLISATION_OILING_H
#define MX_NLP_PROBLEMS_CRYSTALLISATION_OILING_H

#include "nlp/problems/crystallisation/subproblem.h"

/* A subproblem's workspace. It begins zeroed, and serves one study. */
typedef struct {
    const mx_study *study;
    const mx_kernels *kernels;
    mx_record subset;
    bool known[MX_PATH_POINTS];
    mx_mixture mixtures[MX_PATH_POINTS]; /* the subset's at each point, as they are needed */
    mx_liquid liquids[MX_MAX_CUTS];      /* of the cuts, at the last evaluation */
} mx_oiling;

static inline bool mx_oiling_is_forbidden(const mx_subproblem *subproblem) {
    return subproblem->must_be_stable && mx_crystallisation_forbids_oiling(subproblem->study);
}

void mx_oiling_load(mx_oiling *oiling, const mx_study *study, const mx_kernels *kernels, int size,
                    const int *solvents);

/* Each takes the mole fractions of a path's ends. It returns how far a phase lies below the tangent plane at
 * some point and sets that split, or returns 0. */

/* At every point between the ends. The split is among the deepest. */
double mx_oiling_test(mx_oiling *oiling, const double *start, const double *end, mx_split *split);
/* At a few, and first at the split's own place, unless that is 0. */
double mx_oiling_screen(mx_oiling *oiling, const double *start, const double *end, mx_split *split);

/* Sets the cost to infinity for each of the `others` whose path the split's phase would leave too. They are
 * at the given end of their paths, and `fixed` is at the opposite one. */
void mx_oiling_rule_out(mx_oiling *oiling, const mx_split *split, const double *fixed, int end, int count,
                        mx_vector *others, double *costs);

/* For one of the subproblem's cuts, once the liquids of both ends are set: sets its row and adds its gradient
 * by the variables; and then adds a multiple of its Hessian. */
void mx_oiling_evaluate_cut(mx_subproblem *subproblem, int index, double *gradient);
void mx_oiling_add_cut_hessian(mx_subproblem *subproblem, int index, double weight, mx_point *hessian);

#endif
