/* Counts the subsets in which no two solvents clash over a missing parameter. */
#ifndef MX_ENUMERATE_SUBSETS_COMPATIBLE_H
#define MX_ENUMERATE_SUBSETS_COMPATIBLE_H

#include "core/group_set.h"

typedef struct {
    mx_group_set groups;
    mx_group_set clashes; /* the groups that lack a parameter with one of its own; none of those */
} mx_group_profile;

/* Fills counts[0 to max_size], whose binomials must fit in 64 bits. The work is bounded to a fraction of a
 * second: where that does not suffice, the larger counts come from a seeded sample, and it returns false. */
bool mx_compatible_count(const mx_group_profile *solvents, int solvent_count, int max_size, uint64_t *counts);

#endif
