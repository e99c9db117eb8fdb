#include "core/objective.h"

#include <math.h>

double mx_objective_state(const mx_study *study, double objective) {
    return study->origin == 0 ? objective : study->origin + objective;
}

/* bound + shift, rounded towards the better. The rounding error comes from Knuth's two-sum. */
static double shift_bound(const mx_study *study, double bound, double shift) {
    if (shift == 0 || !isfinite(bound))
        return bound;
    double sum = bound + shift, part = sum - bound, lost = (bound - (sum - part)) + (shift - part);
    return mx_study_prefers(study, lost, 0) ? nextafter(sum, copysign(INFINITY, lost)) : sum;
}

double mx_bound_state(const mx_study *study, double bound) {
    return shift_bound(study, bound, study->origin);
}

double mx_objective_restore(const mx_study *study, double stated, double exact) {
    return mx_objective_state(study, exact) == stated ? exact : stated - study->origin;
}

double mx_bound_restore(const mx_study *study, double stated, double exact) {
    return mx_bound_state(study, exact) == stated ? exact : shift_bound(study, stated, -study->origin);
}
