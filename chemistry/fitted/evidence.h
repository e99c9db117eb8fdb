/* What the measurements of a fitted solute say, to first order in its parameters, and the intervals that
 * follow. */
#ifndef MX_CHEMISTRY_FITTED_EVIDENCE_H
#define MX_CHEMISTRY_FITTED_EVIDENCE_H

#include "chemistry/fitted/linearise.h"

/* A row for each measurement that is no mere limit, then one for a melting point. */
typedef struct mx_fit_evidence {
    int point_count, row_count;
    mx_fit_point *points;
    double *misses; /* what each row holds, less the model's estimate */
    double *slopes; /* of those estimates: by row, then by parameter */
    double *factor; /* Cholesky's, of the rows' covariance under the prior */
} mx_fit_evidence;

/* Sets the evidence of the study's fit, at its present parameters. */
void mx_fit_weigh_evidence(mx_study *study);

/* product = Sigma vector, with Sigma the parameters' covariance under the prior. */
void mx_fit_covary(const mx_fit *fit, const double *vector, double *product);

/* The vector, of one number a row, becomes the inverse of the rows' covariance times itself. */
void mx_fit_evidence_solve(const mx_fit_evidence *evidence, double *vector);

/* Whether a measurement's blend holds both solvents. */
bool mx_fit_has_measured_pair(const mx_fit *fit, const mx_solvent *first, const mx_solvent *second);

/* Half the width, in ln x, of the 90% interval of a saturated solution. Prepares the point. */
double mx_fit_half_width(const mx_study *study, mx_fit_point *point);

#endif
