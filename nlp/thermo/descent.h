/* Newton descent of a trial phase y against the tangent plane of a liquid x, where its distance from the
 * plane is D(y) = sum_i y_i (ln a_i(y) - ln a_i(x)). */
#ifndef MX_NLP_THERMO_DESCENT_H
#define MX_NLP_THERMO_DESCENT_H

#include "nlp/thermo/kernels.h"

typedef struct {
    const mx_kernels *kernels;
    const mx_mixture *mixture;
    const mx_liquid *liquid; /* expanded */
    const double *twin;      /* a phase in equilibrium with it, or NULL */
} mx_plane;

/* A local minimum. */
typedef struct {
    mx_vector y; /* sums to 1 */
    double distance;
    double separation; /* |y - x|^2, with x normalised */
    /* mx_ldl_factor of the Hessian of the minimised function (of its numerator less its value times its
     * denominator, if a ratio), in variables dy_i / sqrt(y_i). */
    mx_matrix factor;
} mx_phase;

/* Minimises D from phase->y. False if that runs into the twin, or comes within merge_radius of the liquid (in
 * relative entropy) above the plane. */
bool mx_descend_distance(const mx_plane *plane, double merge_radius, mx_phase *phase);

/* Minimises (D + allowance) / |y - x|^2 from phase->y, keeping to its side of x. False if that runs into the
 * twin. */
bool mx_descend_ratio(const mx_plane *plane, double allowance, mx_phase *phase);

/* Sets the distance and separation of phase->y. */
void mx_phase_measure(const mx_plane *plane, mx_phase *phase);

#endif
