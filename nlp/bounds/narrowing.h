/* Steps that shrink a box, and rows for its polytope. None loses a feasible point. Those that return a truth
 * value return false only if no point is left. */
#ifndef MX_NLP_BOUNDS_NARROWING_H
#define MX_NLP_BOUNDS_NARROWING_H

#include "core/record.h"
#include "nlp/bounds/linear/polytope.h"

bool mx_interval_restrict(mx_interval *bounds, mx_interval limits);
/* For fractions that sum to 1. */
bool mx_narrow_simplex(int count, mx_interval *theta);
/* The space's first `count` variables, to their extremes on a polytope that has been entered. */
bool mx_narrow_variables(mx_polytope *polytope, const mx_affine_space *space, int count, mx_interval *bounds);

/* z = x y for the sign 0, z >= x y for 1, and z <= x y for -1. */
void mx_require_product(mx_polytope *polytope, const mx_affine_space *space, const mx_affine *z,
                        const mx_affine *x, const mx_affine *y, int sign);
/* The fraction part / whole, where whole is positive, is at least (sign 1) or at most (sign -1) the limit. */
void mx_require_fraction(mx_polytope *polytope, const mx_affine_space *space, const mx_affine *part,
                         const mx_affine *whole, double sign, double limit);
/* min_fraction, `bounds` and `limits` on the solute-free blend, from its solvents' moles on any scale. That
 * is up to two rows a solvent, and one a limit. */
void mx_require_blend(mx_polytope *polytope, const mx_affine_space *space, const mx_study *study,
                      const mx_record *subset, const mx_affine *moles);

#endif
