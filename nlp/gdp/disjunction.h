/* The disjunction over the number of solvents, and its two transformations into rows. */
#ifndef MX_NLP_GDP_DISJUNCTION_H
#define MX_NLP_GDP_DISJUNCTION_H

#include "nlp/gdp/structure.h"

#define MX_HULL_EPSILON 1e-4

/* States left (relation) right for the sizes at which the slot is filled, or states variable = value for
 * those at which it is empty. What holds at every size becomes an ordinary row. The first takes its name. */
void mx_disjunction_if_filled(mx_gdp_model *model, int slot, char *name, const mx_expr *left,
                              mx_relation relation, const mx_expr *right);
void mx_disjunction_if_empty(mx_gdp_model *model, int slot, const mx_expr *variable, double value);

/* A variable that equals its definition where the slot is filled, and 0 elsewhere. Takes the name. */
const mx_expr *mx_disjunction_define(mx_gdp_model *model, int slot, char *name, const mx_expr *definition);

/* Linear in the binaries: 1 if the size is from first to last, and 0 otherwise. */
const mx_expr *mx_disjunction_indicator(const mx_gdp_model *model, int first, int last);

void mx_disjunction_to_big_m(mx_gdp_model *model);
void mx_disjunction_to_hull(mx_gdp_model *model);

#endif
