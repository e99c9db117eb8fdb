#include "core/violation.h"

#include "core/problem.h"

const char *mx_constraint_describe(const mx_study *study, mx_constraint constraint) {
    static const char *const phrases[] = {
        [MX_VIOLATES_NOTHING] = "every constraint holds",
        [MX_VIOLATES_EQUILIBRIUM] = "there is no such equilibrium",
        [MX_VIOLATES_MIN_FRACTION] = "a solvent is below min_fraction",
        [MX_VIOLATES_SOLVENT_BOUNDS] = "a solvent is outside its bounds",
        [MX_VIOLATES_LIMITS] = "the blend is outside its limits by mass or volume",
        [MX_VIOLATES_PAIRWISE_MISCIBILITY] = "a pair of solvents fails the pairwise miscibility test",
        [MX_VIOLATES_BLEND_STABILITY] = "the blend splits into two liquids",
        [MX_VIOLATES_SOLUTION_STABILITY] = "the saturated solution splits into two liquids",
        [MX_VIOLATES_THIRD_LIQUID] = "a third liquid forms",
    };
    return constraint < MX_VIOLATES_OWN ? phrases[constraint]
                                        : study->problem->words.violations[constraint - MX_VIOLATES_OWN];
}
