/* The model at the blend and the temperature of a measurement. */
#ifndef MX_NLP_SOLVERS_MEASUREMENT_H
#define MX_NLP_SOLVERS_MEASUREMENT_H

#include "nlp/solvers/isotherm.h"

/* Its solvents must have their groups. The isotherm's mixture
 * is NULL if a parameter is missing. */
mx_isotherm mx_isotherm_of_point(const mx_study *study, const mx_measurement *point, mx_mixture *mixture);

#define MX_SAME_TEMPERATURE 0.5 /* K: 25 C is written 298 K too */

/* False where measurements fix the solid's activity at another temperature, and nothing carries it to this.
 */
bool mx_isotherm_exists(const mx_solid *solid, double temperature);

/* The mole fraction of one of the study's solvents in a measurement's blend; 0 if it has none. */
double mx_measured_share(const mx_study *study, const mx_measurement *point, int solvent);

#endif
