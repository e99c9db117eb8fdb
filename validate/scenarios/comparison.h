/* Holds scenarios against each other. */
#ifndef MX_VALIDATE_SCENARIOS_COMPARISON_H
#define MX_VALIDATE_SCENARIOS_COMPARISON_H

#include "io/output/scenarios/scenarios.h"

/* Finds how each winner holds elsewhere, and the `top` subsets of least worst regret. Memory grows with the
 * scenarios and with `top`, not with the subsets. */
mx_code mx_scenarios_compare(mx_scenarios *scenarios, size_t top, bool distinct, mx_error *error);

#endif
