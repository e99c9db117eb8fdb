/* The properties of the solvents that the binaries choose, and their products with mole fractions. */
#ifndef MX_NLP_GDP_PRODUCTS_H
#define MX_NLP_GDP_PRODUCTS_H

#include "nlp/gdp/structure.h"

/* Eqs. 10 to 12: a UNIFAC property of the slot's solvent. Its variable is made at the first call. */
const mx_expr *mx_gdp_slot_property(mx_gdp_model *model, mx_gdp_isotherm *isotherm, int slot, int property);

/* Splits a slot's mole fraction among the candidates, and adds the parts to the liquid's amounts. */
void mx_gdp_split_slot(mx_gdp_model *model, mx_gdp_liquid *liquid, int slot);

/* The sum over the liquid's solvents of mole fraction times a value, which is given for each candidate. It is
 * linear with split products. The label names any variables that it needs, and must be new to this liquid. */
const mx_expr *mx_gdp_solvent_sum(mx_gdp_model *model, mx_gdp_liquid *liquid, const char *label,
                                  const double *values);

/* In g/mol; a lower bound that keeps its logarithm defined. */
#define MX_GDP_LEAST_SOLVENT_MASS 1e-6

/* The same for the g, or the mL, of solvent in a mole of the liquid. One call. */
const mx_expr *mx_gdp_solvent_measure(mx_gdp_model *model, mx_gdp_liquid *liquid, bool by_volume);
/* Its g. Any number of calls. */
const mx_expr *mx_gdp_solvent_mass(mx_gdp_model *model, mx_gdp_liquid *liquid);

/* One candidate's mole fraction, whatever its slot. Any number of calls. */
const mx_expr *mx_gdp_solvent_amount(mx_gdp_model *model, mx_gdp_liquid *liquid, int candidate);

#endif
