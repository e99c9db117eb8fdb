/* The subsets of a study: every choice of `size` solvents that holds all the required ones. A subset is an
 * ascending array of indices into mx_study.solvents, and its index is its place in lexicographic order, from
 * 0. Sizes run from 0 to MX_MAX_SIZE; min_size and max_size are not consulted. Nothing is allocated. */
#ifndef MX_ENUMERATE_SUBSETS_SUBSET_H
#define MX_ENUMERATE_SUBSETS_SUBSET_H

#include <stdint.h>

#include "core/study.h"

/* n choose k, which is 0 if k < 0 or k > n. False if that exceeds 64 bits. */
bool mx_binomial(int n, int k, uint64_t *value);
/* The same, or UINT64_MAX. */
uint64_t mx_choose(int n, int k);

/* The subsets of all sizes from min_size to max_size. False if that exceeds 64 bits: the functions below must
 * not be used on such a study. */
bool mx_subset_total(const mx_study *study, uint64_t *total);

/* 0 if more solvents than `size` are required. */
uint64_t mx_subset_count(const mx_study *study, int size);

/* False unless the solvents are ascending, in range and include the required ones. */
bool mx_subset_rank(const mx_study *study, int size, const int *solvents, uint64_t *index);

/* The index must be below the count. Takes time in proportion to the list, so walk with mx_subset_next. */
void mx_subset_unrank(const mx_study *study, int size, uint64_t index, int *solvents);

/* Steps to the next index. False, with the solvents unchanged, at the last one. */
bool mx_subset_next(const mx_study *study, int size, int *solvents);

#endif
