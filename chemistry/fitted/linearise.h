/* How a fitted solute's solubility in one blend answers to its parameters. With
 * F = ln x + ln gamma - ln a(solid) at a given x, and S its slope in ln x, the solubility is near ln x - F /
 * S. No root is sought, so this is smooth even where a solution would split. */
#ifndef MX_CHEMISTRY_FITTED_LINEARISE_H
#define MX_CHEMISTRY_FITTED_LINEARISE_H

#include "core/fit.h"

/* A solution of the solute in a blend, with what no parameter changes. */
typedef struct {
    int size;
    const mx_solvent *solvents[MX_MAX_SIZE];
    double blend[MX_MAX_SIZE], temperature, mole_fraction;

    /* Filled in by mx_fit_point_prepare. */
    int places[MX_MAX_SIZE];    /* in the fit's solvents; negative and distinct for those that have none */
    double shares[MX_MAX_SIZE]; /* of the blend's area */
    double volume, area;        /* of a mole of the blend */
    double group_areas[MX_FITTED_GROUP], contacts[MX_FITTED_GROUP]; /* its A_k and S_k, by main group */
} mx_fit_point;

mx_fit_point mx_fit_point_of(const mx_solid *solid, const mx_measurement *measurement);
void mx_fit_point_prepare(const mx_study *study, mx_fit_point *point);

/* Returns that estimate of ln x, and sets `slopes` to its derivative by each of the fit's parameters. Sets
 * *unlisted to the variance that the solvents without parameters add. */
double mx_fit_linearise(const mx_study *study, const mx_fit_point *point, double *slopes, double *unlisted);

#endif
