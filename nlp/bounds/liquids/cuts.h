/* Tangent-plane cuts. Liquids that pass the stability test satisfy, for every trial phase of mole fractions
 * w, sum_i w_i mu_i <= sum_i w_i mu_i(w) + tolerance,   mu_i = ln theta_i + g_i  (potential.h). So any trial
 * gives a valid cut, and the search for a good one need not be rigorous. */
#ifndef MX_NLP_BOUNDS_LIQUIDS_CUTS_H
#define MX_NLP_BOUNDS_LIQUIDS_CUTS_H

#include "nlp/bounds/linear/polytope.h"
#include "nlp/bounds/liquids/potential.h"

/* Looks for trial phases that come near or below the plane of the potentials mu, and requires their cuts. The
 * space's simplices are liquids, of which one or two in a row lie on that plane. */
void mx_cuts_require(const mx_potential_model *model, const mx_affine_space *space, int first_liquid,
                     int liquid_count, const mx_affine *mu, mx_polytope *polytope);

/* The cut of one trial phase, from its areas on any scale. */
void mx_cuts_require_trial(const mx_potential_model *model, const mx_affine_space *space, const mx_affine *mu,
                           const double *trial, mx_polytope *polytope);

#endif
