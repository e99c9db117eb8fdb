/* The path between the two ends of a batch, which is straight in mole fractions and in temperature. */
#ifndef MX_NLP_PROBLEMS_CRYSTALLISATION_PATH_H
#define MX_NLP_PROBLEMS_CRYSTALLISATION_PATH_H

#include "core/mark.h"
#include "nlp/problems/crystallisation/statement.h"

/* How far along it one of its MX_PATH_POINTS lies, from 0 to 1, and the temperature there. */
double mx_crystallisation_progress(int point);
double mx_crystallisation_path_temperature(const mx_study *study, int point);

/* Of an optimal record: sets x, the solute first, and returns the temperature. */
double mx_crystallisation_path_point(const mx_study *study, const mx_record *record, int point, double *x);

/* Whether a slight change splits the liquid at any point from `first` to `last`. */
bool mx_crystallisation_touches_binodal(const mx_study *study, const mx_record *record, int first, int last);

/* Whether any of those between the ends is two liquids. */
bool mx_crystallisation_oils_out(const mx_study *study, const mx_record *record);
extern const mx_mark mx_mark_oils_out;

/* All of them, for the plot. */
void mx_crystallisation_trace_path(const mx_study *study, const mx_record *record, mx_liquor_state *states);

/* A new sentence if the path meets two liquids; otherwise NULL. */
char *mx_crystallisation_caution(const mx_study *study, const mx_record *record);

#endif
