/* How far a point's objective may be above that of the optimum near it, in the objective's own units. Ipopt's
 * test is absolute, on a problem that it scales by the slopes at the start, so it also passes points that are
 * far from optimal: one where a variable's unit is tiny, or where the objective falls slowly for ever. */
#ifndef MX_NLP_MINLP_SOLVE_SHORTFALL_H
#define MX_NLP_MINLP_SOLVE_SHORTFALL_H

#include "nlp/minlp/solve/derivatives.h"

/* An estimate from the duality gap: what the multipliers leave of complementarity, and what each variable can
 * gain alone on the Lagrangian. A row's multiplier is positive at its upper bound, as Ipopt has it. Infinite
 * where there are no derivatives. */
double mx_shortfall(mx_derivatives *derivatives, const double *x, const mx_bounds *row_bounds,
                    const double *multipliers);

#endif
