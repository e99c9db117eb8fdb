/* Counts the subsets that keep a study's rules, and in which no two solvents clash over a missing parameter.
 */
#ifndef MX_ENUMERATE_SUBSETS_COMPATIBLE_H
#define MX_ENUMERATE_SUBSETS_COMPATIBLE_H

#include "core/group_set.h"

typedef struct {
    int solvent; /* in the study; not a required one */
    mx_group_set groups;
    mx_group_set clashes; /* the groups that lack a parameter with one of its own; none of those */
} mx_group_profile;

/* Fills counts[k], the ways to add k of these to the required solvents, up to the largest size. The work is
 * bounded to a fraction of a second: where that does not suffice, the larger counts come from a seeded
 * sample, and it returns false. */
bool mx_compatible_count(const mx_study *study, const mx_group_profile *solvents, int solvent_count,
                         uint64_t *counts);

#endif
