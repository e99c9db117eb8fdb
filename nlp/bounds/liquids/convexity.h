/* Where the Gibbs energy is strictly convex, two liquids with equal activities are the same liquid. This
 * clears whole regions of nearly equal liquids, which a relaxation could only clear in boxes smaller than
 * their gap. */
#ifndef MX_NLP_BOUNDS_LIQUIDS_CONVEXITY_H
#define MX_NLP_BOUNDS_LIQUIDS_CONVEXITY_H

#include "nlp/bounds/liquids/potential.h"

/* True only if the Gibbs energy is strictly convex at all area fractions of the box that sum to 1. */
bool mx_convexity_holds(const mx_potential_model *model, const mx_interval *theta);

#endif
