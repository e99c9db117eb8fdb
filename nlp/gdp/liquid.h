/* UNIFAC as algebra, for liquids whose solvents the binaries choose. */
#ifndef MX_NLP_GDP_LIQUID_H
#define MX_NLP_GDP_LIQUID_H

#include "nlp/gdp/structure.h"

/* Eqs. 10 to 12: the properties of each slot's solvent. The constant c is needed for its ln gamma only. */
void mx_gdp_liquid_state_slots(mx_gdp_model *model, bool with_constant);

/* The mole fractions, which sum to 1 and are 0 in empty slots, and the mean properties. */
void mx_gdp_liquid_state(mx_gdp_model *model, mx_gdp_liquid *liquid, const char *name);

/* Of a fixed compound, or of a slot once the slots are stated. */
const mx_expr *mx_gdp_liquid_ln_gamma(mx_gdp_model *model, const mx_gdp_liquid *liquid, int component);

/* Eq. 7 times z: 1 + z d ln gamma / dz for the binary mixture of two slots, of which z is the first's share.
 */
const mx_expr *mx_gdp_liquid_miscibility(const mx_gdp_model *model, int first, int second, const mx_expr *z);

/* Sets the first `count` mole fractions, and the others to 0. */
void mx_gdp_liquid_place(const mx_gdp_model *model, const mx_gdp_liquid *liquid, int count,
                         const double *fractions, double *point);

#endif
