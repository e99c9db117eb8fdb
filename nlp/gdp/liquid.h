/* UNIFAC as algebra, for liquids whose solvents the binaries choose. */
#ifndef MX_NLP_GDP_LIQUID_H
#define MX_NLP_GDP_LIQUID_H

#include "nlp/gdp/structure.h"

/* Makes the properties of every slot at the study's temperature now, rather than as they are needed. */
void mx_gdp_liquid_state_slots(mx_gdp_model *model, bool with_constant);

/* The mole fractions, which sum to 1 and are 0 in empty slots, and the mean properties. `limits` may be NULL,
 * or hold the bounds of each fixed compound's mole fraction, which then tighten those of ln gamma. */
void mx_gdp_liquid_state(mx_gdp_model *model, mx_gdp_liquid *liquid, const char *name, double temperature,
                         const mx_interval *limits);

/* Of a fixed compound or a slot, with a range that holds for every choice of solvents. */
const mx_expr *mx_gdp_liquid_ln_gamma(mx_gdp_model *model, mx_gdp_liquid *liquid, int component);

/* Gives it a variable, in liquid->ln_gamma, which is 0 in an empty slot. */
void mx_gdp_liquid_state_ln_gamma(mx_gdp_model *model, mx_gdp_liquid *liquid, int component);

/* Eq. 7 times z: 1 + z d ln gamma / dz for the binary mixture of two slots, of which z is the first's share.
 */
const mx_expr *mx_gdp_liquid_miscibility(mx_gdp_model *model, int first, int second, const mx_expr *z);

/* Sets the first `count` mole fractions, and the others to 0. A blend's fixed compounds are skipped. */
void mx_gdp_liquid_place(const mx_gdp_model *model, const mx_gdp_liquid *liquid, int count,
                         const double *fractions, double *point);

/* The mole fractions of the first `size` slots, scaled to a sum of 1. */
void mx_gdp_liquid_read_blend(const mx_gdp_model *model, const mx_gdp_liquid *liquid, const double *point,
                              int size, double *blend);

#endif
