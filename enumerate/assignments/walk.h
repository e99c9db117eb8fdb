/* Visits, depth first, the assignments of a model's discrete variables that propagation cannot rule out. Each
 * step halves the narrowest open range, lower half first. */
#ifndef MX_ENUMERATE_ASSIGNMENTS_WALK_H
#define MX_ENUMERATE_ASSIGNMENTS_WALK_H

#include "core/base/bytes.h"
#include "nlp/minlp/propagation.h"

typedef struct {
    const mx_minlp *model;
    mx_propagator *propagator;
    size_t root;
    bool root_is_possible, possible;
    mx_bytes postponed; /* upper halves */
    uint64_t choosing;  /* work besides the propagator's */
    int32_t *assignment;
    int unbounded; /* the first integer met that has no bound, or -1; the walk ends there */
} mx_walk;

mx_walk mx_walk_create(const mx_minlp *model);
void mx_walk_free(mx_walk *walk);

/* MX_WALK_FOUND sets the assignment. */
typedef enum { MX_WALK_GOES_ON, MX_WALK_FOUND, MX_WALK_ENDED } mx_walk_event;
mx_walk_event mx_walk_step(mx_walk *walk);

/* To where it stood when it had found this assignment. */
void mx_walk_return_to(mx_walk *walk, const int32_t *assignment);

/* In the units of mx_propagator_work. */
uint64_t mx_walk_work(const mx_walk *walk);

/* One random path, whose means over many are those of the whole walk (Knuth, Math. Comp. 29, 1975). It adds
 * to the sums, and counts by variable the halvings that left both halves open. A path is cut short, and
 * counts as it stands, once the walk's work reaches the limit. The walk ends up rewound. */
typedef struct {
    double assignments, work;
    uint64_t *forks;
} mx_walk_sums;
void mx_walk_sample(mx_walk *walk, uint64_t *random, double most_work, mx_walk_sums *sums);

#endif
