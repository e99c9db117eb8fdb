/* Where the pairwise miscibility test is proved to fail: the spinodal regions of a pair of solvents. */
#ifndef MX_NLP_BOUNDS_LIQUIDS_GAPS_H
#define MX_NLP_BOUNDS_LIQUIDS_GAPS_H

#include "nlp/bounds/liquids/enclosure.h"

enum { MX_MAX_PAIR_GAPS = 3 };

/* The test fails at every ratio of the first solvent's amount to the second's in each of these ranges. */
typedef struct {
    int count;
    mx_interval ratios[MX_MAX_PAIR_GAPS];
} mx_pair_gaps;

/* The mixture holds the two solvents alone. A region that is missed weakens a proof but cannot falsify it. */
mx_pair_gaps mx_pair_gaps_find(const mx_enclosure *pair);

#endif
