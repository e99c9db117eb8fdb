/* Counter-current extraction by brute force, with the second UNIFAC of tests/nlp/brute_force. It shares no
 * search code, no cascade solver and no thermodynamics with nlp/. */
#ifndef MX_TESTS_NLP_EXTRACTION_COLUMN_SEARCH_H
#define MX_TESTS_NLP_EXTRACTION_COLUMN_SEARCH_H

#include "nlp/problems/extraction/column/cascade.h"
#include "tests/nlp/brute_force/subject.h"

/* NULL if the stages meet every equation and constraint and give the record; else what is wrong. */
const char *mx_extractor_search_recheck(mx_brute_subject *subject, const mx_record *record,
                                        const mx_cascade *stages);

/* Whether a feasible point has an objective below the mark, which may be infinite. It tries a grid of blends
 * on a ladder of flows, and climbs from the nearest misses, and from `near` unless that is NULL. Sets the
 * blend, flow and objective that it found. */
bool mx_extractor_search_beats(mx_brute_subject *subject, double mark, const mx_record *near,
                               mx_record *found);

#endif
