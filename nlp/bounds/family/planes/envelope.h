/* Planes below two functions of (alpha, beta) over a box, near the convex envelope at a chosen point. */
#ifndef MX_NLP_BOUNDS_FAMILY_PLANES_ENVELOPE_H
#define MX_NLP_BOUNDS_FAMILY_PLANES_ENVELOPE_H

#include "nlp/bounds/arithmetic/interval.h"

/* p ln beta + b alpha / beta */
typedef struct {
    double p, b;
    mx_interval alpha, beta; /* beta is never negative */
} mx_term_box;

/* The function is at least offset + on_alpha alpha + on_beta beta, but for a few roundings of `magnitude`.
 * Where it has no finite bound, the offset is NaN or minus infinity, or the magnitude is infinite. */
typedef struct {
    double offset, on_alpha, on_beta, magnitude;
} mx_envelope_plane;

mx_envelope_plane mx_envelope_fit(const mx_term_box *box, double alpha, double beta);

/* A K >= 0 such that the function is above its plane by K t (1 - t), as closely as the plane itself is below
 * it. t runs from 0 to 1 along alpha's range or, if b is 0, along beta's. */
double mx_envelope_concavity(const mx_term_box *box, const mx_envelope_plane *plane);

/* What a term of the Gibbs energy lacks to reach its tangent, when alpha and beta move by fixed steps:
 * factor [alpha u - (alpha + alpha_step) ln(1 + u)], with u = beta_step / beta. */
typedef struct {
    double factor, alpha_step, beta_step;
    bool is_entropic; /* alpha is beta itself */
    mx_interval alpha, beta;
} mx_step_box;

double mx_envelope_step_value(const mx_step_box *box, double alpha, double beta);
/* There is no finite bound unless 1 + u lies between 1/16 and 16. */
mx_envelope_plane mx_envelope_fit_step(const mx_step_box *box, double alpha, double beta);

#endif
