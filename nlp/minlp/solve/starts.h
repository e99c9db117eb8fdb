/* Points for Ipopt to start from. Each is by column of the derivatives. */
#ifndef MX_NLP_MINLP_SOLVE_STARTS_H
#define MX_NLP_MINLP_SOLVE_STARTS_H

#include "nlp/minlp/solve/derivatives.h"
#include "nlp/minlp/solve/presolve.h"

/* The value moved a little way inside the range. */
double mx_start_inside(mx_bounds range, double value);

/* Start 0 has the model's own initial values. The others are drawn from the seed: odd ones variable by
 * variable within what propagation then allows, and even ones at once. False if no draw has finite
 * derivatives; else they are left at that point. */
bool mx_start_draw(const mx_reduced_model *reduced, mx_derivatives *derivatives, int number, uint64_t seed,
                   double *x);

#endif
