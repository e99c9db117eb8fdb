/* In memory, objectives and their bounds are measured from the study's origin, so that none loses a digit
 * near it: a yield is held as minus its loss. Files, claims and all output state them as users know them. */
#ifndef MX_CORE_OBJECTIVE_H
#define MX_CORE_OBJECTIVE_H

#include "core/study.h"

/* From memory to a stated value. A bound is rounded so that it stays one. */
double mx_objective_state(const mx_study *study, double objective);
double mx_bound_state(const mx_study *study, double bound);

/* The way back. Each gives `exact`, which may be NaN, if that is stated as this very value. */
double mx_objective_restore(const mx_study *study, double stated, double exact);
double mx_bound_restore(const mx_study *study, double stated, double exact);

#endif
