/* Steps over the subsets that a study's rules exclude, a whole range of indices at a time. Subsets that begin
 * with the same solvents are consecutive, and those solvents alone may show that no such subset is allowed.
 */
#ifndef MX_ENUMERATE_SUBSETS_EXCLUSIONS_H
#define MX_ENUMERATE_SUBSETS_EXCLUSIONS_H

#include "core/rules.h"

typedef struct {
    const mx_study *study;
    /* By rule, for the set that it may need solvents from: the last ones in it that are not required, from
     * the end and then -1; and a bit for each rule whose needed set shares a solvent with it. */
    int last[MX_MAX_STUDY_RULES][MX_MAX_SIZE + 1];
    uint64_t overlaps[MX_MAX_STUDY_RULES];
} mx_exclusions;

/* Takes time in proportion to the list, if there are rules. The study must outlive it. */
mx_exclusions mx_exclusions_of(const mx_study *study);

/* 0 if the subset is allowed. Otherwise the length of a range of excluded subsets that begins with it, and
 * the solvents become the last of those. The subset after that may be excluded too. */
uint64_t mx_exclusions_skip(const mx_exclusions *self, int size, int *solvents);

/* Moves the solvents on to the first allowed subset. False if there is none within so many ranges. */
bool mx_exclusions_find_allowed(const mx_exclusions *self, int size, int most_ranges, int *solvents);

#endif
