/* The binaries that choose a subset, and the logic that lets each subset be chosen in exactly one way. */
#ifndef MX_NLP_GDP_BINARIES_H
#define MX_NLP_GDP_BINARIES_H

#include "nlp/gdp/structure.h"

void mx_binaries_state(mx_gdp_model *model);

/* How many rows Table 1 takes to order the slots, as bilinear models do. */
double mx_binaries_pairwise_rows(int candidates, int slots);

/* Sets every binary for the record's subset. */
void mx_binaries_place(const mx_gdp_model *model, const mx_record *record, double *point);

/* Fractional binaries: even over the sizes, and over the candidates by shares that sum to 1, or evenly if
 * NULL. */
void mx_binaries_spread(const mx_gdp_model *model, const double *shares, double *point);

/* Sets the record's size and solvents. False unless the binaries are whole and fill the slots in order. */
bool mx_binaries_read(const mx_gdp_model *model, const double *point, mx_record *record);

#endif
