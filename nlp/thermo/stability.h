/* The tangent-plane test: a liquid is stable if no trial phase has D < -MX_STABILITY_TOLERANCE (see
 * descent.h). The search is local, from many starts: it is evidence, not proof. */
#ifndef MX_NLP_THERMO_STABILITY_H
#define MX_NLP_THERMO_STABILITY_H

#include "nlp/thermo/descent.h"

/* True if x, which sums to 1, is stable; otherwise *phase is one that would split off. twin is a phase in
 * equilibrium with x, or NULL: splits close to it are not looked for, so test it in turn. */
bool mx_stability_test(const mx_kernels *kernels, const mx_mixture *mixture, const double *x,
                       const double *twin, mx_phase *phase);

#endif
