/* The saturated solutions of one subset at one temperature. */
#ifndef MX_NLP_SOLVERS_ISOTHERM_H
#define MX_NLP_SOLVERS_ISOTHERM_H

#include "core/record.h"
#include "nlp/thermo/kernels.h"

typedef struct {
    const mx_kernels *kernels;
    const mx_mixture *mixture; /* the solute, then the solvents */
    double ln_activity;        /* of the solid */
} mx_isotherm;

/* At any temperature, in a mixture that has been zeroed once. The subset must have all its parameters. It
 * prepares the compounds anew, so it is not for the search. */
mx_isotherm mx_isotherm_create(const mx_study *study, const mx_record *subset, double temperature,
                               mx_mixture *mixture);

/* Replaces each blend, in x[k][1...], by its saturated solution, to about 3e-5 in ln x. Where the solute oils
 * out there are several, of which only the one with the lowest potential of the blend can be stable. */
void mx_isotherm_saturate(const mx_isotherm *isotherm, int count, mx_vector *x);
/* The same, and whether any blend has several. Unless it `may_oil`, none is looked for, which halves the
 * work. */
bool mx_isotherm_saturate_many(const mx_isotherm *isotherm, bool may_oil, int count, mx_vector *x);

/* The solubility in one blend, to rounding; NaN above the melting point. */
double mx_isotherm_solubility(const mx_isotherm *isotherm, const double *blend);
/* The most dilute root, whether or not it is stable. */
double mx_isotherm_dilute_solubility(const mx_isotherm *isotherm, const double *blend);

bool mx_isotherm_is_stable(const mx_isotherm *isotherm, const double *x);

#endif
