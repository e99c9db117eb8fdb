/* Trial phases for tangent-plane rows, by successive substitution in the solvers' UNIFAC. No bound rests on
 * them: every trial phase gives a valid row. */
#ifndef MX_NLP_BOUNDS_FAMILY_TRIALS_H
#define MX_NLP_BOUNDS_FAMILY_TRIALS_H

#include "nlp/bounds/family/rows.h"
#include "nlp/thermo/kernels.h"

typedef struct {
    mx_unifac *unifac;
    const mx_kernels *kernels;
    mx_mixture mixture;
} mx_trial_finder;

/* Whether one of the point's liquids splits. If so, adds a row where the slots with one member are enough to
 * show that, and otherwise blames by `weight` what keeps the others out of the trial phase. */
bool mx_trials_separate(mx_family_rows *rows, mx_trial_finder *finder, const mx_family_point *point,
                        double weight, mx_blame *blame);

#endif
