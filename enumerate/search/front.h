/* The steps of a series that is a front. */
#ifndef MX_ENUMERATE_SEARCH_FRONT_H
#define MX_ENUMERATE_SEARCH_FRONT_H

#include "enumerate/search/series.h"

/* Of a front's property, over a blend. */
double mx_front_mean(const mx_series *series, const mx_study *study, const mx_record *blend);

/* The limit of the first answer: the study's own, or one that every blend meets. */
double mx_front_first_limit(const mx_series *series, const mx_study *study);

/* How many entries have a milder limit than the search in hand. */
int mx_front_place(const mx_series *series);

/* Takes in a probe. */
void mx_front_note_probe(mx_series *series, const mx_study *study);

/* If the search in hand came to the same point as an entry beside its place, improves that entry with it and
 * returns true. */
bool mx_front_absorb(mx_series *series, const mx_study *study);

/* Sets the stage and limit of the next search. False if none is needed. */
bool mx_front_plan(mx_series *series, const mx_study *study);

#endif
