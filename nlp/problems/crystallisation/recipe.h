/* An optimal record, scaled to 1 kg of crystals. */
#ifndef MX_NLP_PROBLEMS_CRYSTALLISATION_RECIPE_H
#define MX_NLP_PROBLEMS_CRYSTALLISATION_RECIPE_H

#include "nlp/problems/crystallisation/statement.h"

/* The moles of one of the record's solvents that are added to a mole of the initial blend. */
double mx_crystallisation_added(const mx_record *record, int solvent);

/* The steps are "charge", "add", "crystals" and "liquor". */
int mx_crystallisation_recipe(const mx_study *study, const mx_record *record, mx_recipe_line *lines);

/* The loss and the recipe, as lines of text in a new string. */
char *mx_crystallisation_outcome(const mx_study *study, const mx_record *record);

#endif
