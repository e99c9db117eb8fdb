/* The linear programs of a reduced model: itself if it is linear, and otherwise a relaxation that can show it
 * to have no point. */
#ifndef MX_NLP_MINLP_SOLVE_LINEAR_H
#define MX_NLP_MINLP_SOLVE_LINEAR_H

#include "nlp/minlp/solve/derivatives.h"
#include "nlp/minlp/solve/lp.h"
#include "nlp/minlp/solve/presolve.h"

/* Sets the point's variables that the program holds. */
mx_lp_outcome mx_linear_solve(const mx_reduced_model *reduced, double *point);

/* Whether there is no point even if each nonlinear term may take any value in its range. */
bool mx_linear_refute(const mx_reduced_model *reduced);

/* The same with the tangents of convex constraints: first at x, which is by column of the derivatives, and
 * then at the relaxation's own points. x is overwritten. */
bool mx_linear_refute_by_tangents(const mx_reduced_model *reduced, mx_derivatives *derivatives,
                                  const int *curvatures, double *x);

#endif
