/* What lies around and between the two ends of an optimal record, where no constraint looks. The path is
 * straight in mole fractions and in temperature. */
#ifndef MX_NLP_PROBLEMS_CRYSTALLISATION_PATH_H
#define MX_NLP_PROBLEMS_CRYSTALLISATION_PATH_H

#include "nlp/problems/crystallisation/description.h"

/* Whether a slight change of the initial solution splits it. */
bool mx_crystallisation_starts_on_binodal(const mx_study *study, const mx_record *record);

/* A new sentence if the path meets two liquids; otherwise NULL. */
char *mx_crystallisation_caution(const mx_study *study, const mx_record *record);

#endif
