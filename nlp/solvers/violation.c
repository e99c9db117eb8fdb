#include "nlp/solvers/violation.h"

const char *mx_constraint_describe(mx_constraint constraint) {
    static const char *const phrases[] = {
        [MX_VIOLATES_NOTHING] = "every constraint holds",
        [MX_VIOLATES_EQUILIBRIUM] = "there is no such equilibrium",
        [MX_VIOLATES_MIN_FRACTION] = "a solvent is below min_fraction",
        [MX_VIOLATES_SOLVENT_BOUNDS] = "a solvent is outside its bounds",
        [MX_VIOLATES_PAIRWISE_MISCIBILITY] = "a pair of solvents fails the pairwise miscibility test",
        [MX_VIOLATES_BLEND_STABILITY] = "the blend splits into two liquids",
        [MX_VIOLATES_SOLUTION_STABILITY] = "the saturated solution splits into two liquids",
        [MX_VIOLATES_THIRD_LIQUID] = "a third liquid forms",
        [MX_VIOLATES_FLOWS] = "a flow is negative",
        [MX_VIOLATES_MAX_RAFFINATE_SOLUTE] = "the raffinate vanishes before it meets max_raffinate_solute",
        [MX_VIOLATES_MIN_RAFFINATE_CARRIER] = "the raffinate holds too little carrier",
        [MX_VIOLATES_MAX_RAFFINATE_SOLVENT] = "the raffinate's solvent exceeds max_raffinate_solvent",
        [MX_VIOLATES_MIN_MIXER_FRACTION] = "a solvent is below min_mixer_fraction",
    };
    return phrases[constraint];
}
