/* Original and Dortmund UNIFAC, reduced to main groups and to one form. For amounts x (not necessarily
 * summing to 1) the potential of component i is
 *
 *     ln a_i = ln x_i + e_i,    e_i = c_i + sum_t [alpha_ti ln beta_t + beta_ti alpha_t / beta_t],
 *
 * where alpha_t = sum_i alpha_ti x_i and beta_t = sum_i beta_ti x_i. When x sums to 1, e_i is ln gamma_i.
 * The terms t are two or three for size and shape, then one for each main group: see docs/theory/models.md.
 */
#ifndef MX_NLP_THERMO_UNIFAC_H
#define MX_NLP_THERMO_UNIFAC_H

#include "core/base/dense.h"

/* Rows are padded so that a vector kernel may read whole vectors. */
enum { MX_MAX_LANES = 8, MX_MAX_TERMS = 104, MX_PADDED_COMPONENTS = MX_MAX_COMPONENTS + MX_MAX_LANES };

/* A mixture's coefficients in single precision. */
typedef struct {
    int count, term_count;
    float constant[MX_MAX_COMPONENTS], alpha[MX_MAX_TERMS][MX_MAX_COMPONENTS],
        beta[MX_MAX_TERMS][MX_MAX_COMPONENTS];
} mx_rounded_mixture;

typedef struct {
    int count, term_count;
    double constant[MX_PADDED_COMPONENTS];
    mx_vector alpha[MX_MAX_TERMS], beta[MX_MAX_TERMS];
    double alpha_by_component[MX_MAX_COMPONENTS][MX_MAX_TERMS],
        beta_by_component[MX_MAX_COMPONENTS][MX_MAX_TERMS];
    mx_rounded_mixture rounded;
} mx_mixture;

/* A mixture at one composition: see mx_kernels.expand. */
typedef struct {
    mx_vector x, excess, potential;                    /* x, e and ln a */
    mx_matrix jacobian;                                /* d e_i / d x_j, symmetric */
    double inverse[MX_MAX_TERMS], ratio[MX_MAX_TERMS]; /* 1 / beta_t and alpha_t / beta_t */
} mx_liquid;

/* What can be computed once for each of a study's compounds. */
typedef struct mx_unifac mx_unifac;

mx_unifac *mx_unifac_create(const mx_study *study);
void mx_unifac_free(mx_unifac *unifac);

/* The mixture of the given solvents, after the study's fixed compounds if with_fixed. The mixture must have
 * been zeroed once. False if two of its main groups lack a parameter. */
bool mx_unifac_mix(const mx_unifac *unifac, bool with_fixed, int size, const int *solvents,
                   mx_mixture *mixture);
/* The same, prepared anew at any temperature, for solvents that need not be the study's. */
bool mx_unifac_dissolve(const mx_study *study, double temperature, int size, const mx_compound **solvents,
                        mx_mixture *mixture);

#endif
