/* The tangent-plane test. The distance of a trial phase y from the plane of a liquid x is
 * D(y) = sum_i y_i (ln a_i(y) - ln a_i(x)), and x is stable if no y has D < -MX_STABILITY_TOLERANCE.
 * The search is local, from many starts: it is evidence, not proof. */
#ifndef MX_NLP_THERMO_STABILITY_H
#define MX_NLP_THERMO_STABILITY_H

#include "nlp/thermo/kernels.h"

/* A local minimum of the distance. */
typedef struct {
    mx_vector y; /* sums to 1 */
    double distance;
    mx_matrix factor; /* Cholesky factor of I + sqrt(y_i y_j) (d e_i / d y_j + 1), the scaled Hessian there */
} mx_phase;

/* Newton descent from phase->y against the plane of an expanded liquid. False if it runs into the liquid
 * itself (comes within `merge_radius` of it in relative entropy, above the plane), or into the twin, if there
 * is one. */
bool mx_stability_descend(const mx_kernels *kernels, const mx_mixture *mixture, const mx_liquid *liquid,
                          const double *twin, double merge_radius, mx_phase *phase);

/* True if x, which sums to 1, is stable; otherwise *phase is one that would split off. twin is a phase in
 * equilibrium with x, or NULL: splits close to it are not looked for, so test it in turn. */
bool mx_stability_test(const mx_kernels *kernels, const mx_mixture *mixture, const double *x,
                       const double *twin, mx_phase *phase);

#endif
