/* Closes subsets of either problem against the best known value, which it improves where it can. */
#ifndef MX_NLP_BOUNDS_CLOSER_H
#define MX_NLP_BOUNDS_CLOSER_H

#include "nlp/bounds/bound.h"

typedef struct {
    double gap;
    double best; /* NaN if no feasible point is known */
    uint64_t max_boxes;
    bool (*should_stop)(void *context); /* may be NULL */
    void *stop_context;
} mx_closer_task;

typedef struct mx_closer mx_closer;

/* The study must outlive it. */
mx_closer *mx_closer_create(const mx_study *study);
void mx_closer_free(mx_closer *closer);

/* Reads the subset's index, size and solvents. The outcome is never MX_BOUND_BETTER: if better points turn
 * up, the result's point is the best of them, with the status optimal, and the outcome refers to its value.
 */
mx_bound_result mx_closer_close(mx_closer *closer, const mx_record *subset, const mx_closer_task *task);

/* Whether a stored optimal row's objective can be reproduced. If not, the row is solved again. */
bool mx_closer_recheck(mx_closer *closer, mx_record *row);

/* The value that is better than `best` by the relative gap; the worst infinity if `best` is NaN. */
double mx_proof_target(const mx_study *study, double best, double gap);

#endif
