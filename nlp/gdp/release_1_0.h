/* Where release 1.0.0's models differ from today's. They are never exported or solved: `compare` builds them
 * to read a solver's answer to one of that release's exports, so their rows and columns must not change.
 * Besides what is here, an empty slot took the least value of each property, and a liquid had no domain. */
#ifndef MX_NLP_GDP_RELEASE_1_0_H
#define MX_NLP_GDP_RELEASE_1_0_H

#include "nlp/gdp/structure.h"

static inline bool mx_gdp_is_release_1_0(const mx_gdp_model *model) {
    return model->variant.edition == MX_GDP_RELEASE_1_0;
}

/* Of a defined variable, given a range that holds 0. */
static inline mx_interval mx_release_1_0_bounds(mx_interval range) {
    return (mx_interval){floor(range.lo), ceil(range.hi)};
}

/* 0 where a component has one activity in two liquids. */
static inline const mx_expr *mx_release_1_0_equilibrium(const mx_expr *x, const mx_expr *ln_gamma,
                                                        const mx_expr *other_x,
                                                        const mx_expr *other_ln_gamma) {
    const mx_expr *ratio = mx_expr_exp(mx_expr_subtract(ln_gamma, other_ln_gamma));
    return mx_expr_subtract(
        x, mx_expr_within(mx_expr_divide(mx_expr_add(other_x, x), mx_expr_shift(ratio, 1)), 0, 2));
}

#endif
