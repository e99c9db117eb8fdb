/* What a study's rules and missing interaction parameters cost it, counted without visiting its subsets. */
#ifndef MX_ENUMERATE_SUBSETS_CENSUS_H
#define MX_ENUMERATE_SUBSETS_CENSUS_H

#include <stdint.h>

#include "core/study.h"

/* Two main groups that lack a parameter in either direction, and that meet in at least one subset. */
typedef struct {
    int first, second;                    /* published numbers, ascending */
    const char *first_name, *second_name; /* static */
    uint64_t
        subsets; /* of all sizes that hold both groups, whatever the rules; one may count for several pairs */
    bool inside_fixed; /* the solute or feed has both, so no subset can be solved */
    int solvent_count;
    int *solvents; /* ascending: those that bring either group, unless the solute or feed has it already */
} mx_missing_pair;

typedef struct {
    /* By size; 0 outside the study's sizes. */
    uint64_t subsets[MX_MAX_SIZE + 1], excluded[MX_MAX_SIZE + 1];
    uint64_t missing[MX_MAX_SIZE + 1]; /* among those that are not excluded */
    /* False if the list or the rules are so varied that `missing`, or both, were estimated from a sample. */
    bool exact, excluded_is_exact;

    int pair_count;
    mx_missing_pair *pairs; /* those inside the solute or feed first, then the costliest */
} mx_census;

mx_census mx_census_take(const mx_study *study);
void mx_census_free(mx_census *census);

/* Fills in only `subsets`, `excluded` and whether that is exact. There is nothing to free. */
void mx_census_count_excluded(const mx_study *study, mx_census *census);
/* False if it is certain that the rules exclude every subset. */
bool mx_census_may_leave_subsets(const mx_study *study);

/* How many of the subsets that lack parameters the model's complete table would recover. */
uint64_t mx_census_recoverable(const mx_study *study, const mx_census *census);

#endif
