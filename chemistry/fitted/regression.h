/* The most probable parameters of a fitted solute, given its prior and its measurements. */
#ifndef MX_CHEMISTRY_FITTED_REGRESSION_H
#define MX_CHEMISTRY_FITTED_REGRESSION_H

#include "core/fit.h"

/* The study's fit holds the prior, and every solvent that was measured in; its interactions are those among
 * all its solvents' groups. Moves the parameters, flags the measurements that surprise the prior, and writes
 * the result as UNIFAC takes it: the solute's interactions, and each solvent's correction. */
void mx_fit_regress(mx_study *study);

#endif
