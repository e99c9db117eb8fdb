/* Linear bounds over the xi of a space (affine.h). A floating-point simplex method only proposes multipliers;
 * each answer is then derived from them with bounded rounding, so it is valid whatever the method did. */
#ifndef MX_NLP_BOUNDS_LINEAR_POLYTOPE_H
#define MX_NLP_BOUNDS_LINEAR_POLYTOPE_H

#include "nlp/bounds/arithmetic/affine.h"

typedef struct mx_polytope mx_polytope;

/* Rows beyond the capacity are left out, which only weakens the bounds. */
mx_polytope *mx_polytope_create(int row_capacity);
void mx_polytope_free(mx_polytope *polytope);

/* Starts again from the whole box. */
void mx_polytope_reset(mx_polytope *polytope, const mx_affine_space *space);

/* Keeps every point at which the form's function lies between the limits, which may be infinite. */
void mx_polytope_require(mx_polytope *polytope, const mx_affine *form, double lower, double upper);

/* False only if no point is left. Call it after any new rows and before the functions below; it ends at
 * a vertex where the guide is low. */
bool mx_polytope_enter(mx_polytope *polytope, const mx_affine *guide);

/* A lower bound on sign (1 or -1) times the form's function at the points left. */
double mx_polytope_minimum(mx_polytope *polytope, const mx_affine *form, double sign);

/* The same for one xi. It gives up with -1 as soon as the answer would be below `useless`. */
double mx_polytope_extreme(mx_polytope *polytope, int variable, double sign, double useless);

/* The xi of the vertex at which the last call ended: an estimate, not a bound. */
const double *mx_polytope_vertex(const mx_polytope *polytope);

#endif
