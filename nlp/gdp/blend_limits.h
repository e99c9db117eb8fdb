/* What a study asks of the solute-free blend in a liquid. */
#ifndef MX_NLP_GDP_BLEND_LIMITS_H
#define MX_NLP_GDP_BLEND_LIMITS_H

#include "nlp/gdp/structure.h"

/* The `bounds` on solvents' mole fractions. */
void mx_gdp_bound_solvents(mx_gdp_model *model, mx_gdp_liquid *liquid);

/* The `limits` on its means by mass, and the `bounds` that were given in wt%. */
void mx_gdp_limit_means(mx_gdp_model *model, mx_gdp_liquid *liquid);

#endif
