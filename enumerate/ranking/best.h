/* The best K of a stream of objectives. Ties go to the lower index, so the outcome does not depend on the
 * order of arrival. Memory grows with the entries held, not with K. */
#ifndef MX_ENUMERATE_RANKING_BEST_H
#define MX_ENUMERATE_RANKING_BEST_H

#include <stddef.h>
#include <stdint.h>

#include "enumerate/rows/space.h"

typedef struct {
    double objective;
    uint64_t index; /* of a subset or a row */
} mx_ranked;

typedef struct {
    double sense; /* 1 if higher is better, or -1 */
    size_t limit, count, allocated;
    mx_ranked *entries; /* a heap with the worst first */
} mx_best;

mx_best mx_best_create(const mx_study *study, size_t limit);
mx_best mx_best_of_space(const mx_space *space, size_t limit);
void mx_best_free(mx_best *best);

/* Whether the entry is among the best so far, and so was kept. NaN never is. */
bool mx_best_offer(mx_best *best, double objective, uint64_t index);

/* The worst objective held once the list is full, and NaN before. Anything worse would be turned away. */
double mx_best_cutoff(const mx_best *best);

/* A new array of best->count entries, best first. */
mx_ranked *mx_best_sorted(const mx_best *best);

/* Objectives that differ by no more than this, relatively, are equal as far as the solvers can tell. */
#define MX_TIE_TOLERANCE MX_RECHECK_TOLERANCE

/* Of an objective for each size, or NaN for none: the smallest size that ties with the best, or 0. */
int mx_best_size(const mx_study *study, const double objectives[MX_MAX_SIZE + 1]);

#endif
