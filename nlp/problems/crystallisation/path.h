/* What lies around and between the two ends of an optimal record, where no constraint looks. The path is
 * straight in mole fractions and in temperature. */
#ifndef MX_NLP_PROBLEMS_CRYSTALLISATION_PATH_H
#define MX_NLP_PROBLEMS_CRYSTALLISATION_PATH_H

#include "core/mark.h"
#include "nlp/problems/crystallisation/description.h"

/* Whether a slight change of the initial solution splits it. */
bool mx_crystallisation_starts_on_binodal(const mx_study *study, const mx_record *record);

/* One of its MX_PATH_POINTS, from the start at 0 to the end: sets x, the solute first, and returns the
 * temperature. */
double mx_crystallisation_path_point(const mx_study *study, const mx_record *record, int point, double *x);

/* Whether any of those between the ends is two liquids. */
bool mx_crystallisation_oils_out(const mx_study *study, const mx_record *record);
extern const mx_mark mx_mark_oils_out;

/* All of them, for the plot. */
void mx_crystallisation_trace_path(const mx_study *study, const mx_record *record, mx_liquor_state *states);

/* A new sentence if the path meets two liquids; otherwise NULL. */
char *mx_crystallisation_caution(const mx_study *study, const mx_record *record);

#endif
