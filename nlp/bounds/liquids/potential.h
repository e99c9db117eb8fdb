/* One liquid in area fractions theta_i = q_i x_i / sum_j q_j x_j, in which UNIFAC is much closer to linear
 * than in mole fractions. With the terms of enclosure.h, the activity of component i is ln a_i = ln theta_i +
 * g_i(theta) + a constant,   g_i = sum_t [alpha_ti ln beta_t + beta_ti alpha_t / beta_t], where t leaves out
 * the terms of moles and area. The constants cancel wherever two liquids are compared. */
#ifndef MX_NLP_BOUNDS_LIQUIDS_POTENTIAL_H
#define MX_NLP_BOUNDS_LIQUIDS_POTENTIAL_H

#include "nlp/bounds/arithmetic/quotient.h"
#include "nlp/bounds/liquids/enclosure.h"

typedef struct {
    int count, term_count;
    mx_interval area[MX_MAX_COMPONENTS];                       /* q */
    mx_interval moles[MX_MAX_COMPONENTS];                      /* 1 / q */
    mx_interval pure[MX_MAX_COMPONENTS];                       /* g_i of pure i */
    mx_term per_mole[MX_TERM_FIRST_GROUP + MX_MAX_MAIN_GROUP]; /* alpha_ti and beta_ti */
    mx_term per_area[MX_TERM_FIRST_GROUP + MX_MAX_MAIN_GROUP]; /* the same over q_i */
    mx_quotient quotients[MX_ENCLOSURE_TERMS];                 /* alpha_t / beta_t */
} mx_potential_model;

void mx_potential_load(mx_potential_model *model, const mx_enclosure *enclosure);

/* Forms of every g_i on a space that is one simplex of area fractions. */
void mx_potential_enclose(const mx_potential_model *model, const mx_affine_space *space, mx_affine *g);

/* g at area fractions that are known to rounding. */
void mx_potential_enclose_point(const mx_potential_model *model, const mx_interval *theta, mx_interval *g);

/* The same in plain floating point: an estimate, not a bound. */
void mx_potential_estimate(const mx_potential_model *model, const double *theta, double *g);

/* For choosing branches: roughly the square root of the error that each fraction's width adds to the forms.
 */
void mx_potential_estimate_bending(const mx_potential_model *model, const mx_interval *theta,
                                   double *bending);

#endif
