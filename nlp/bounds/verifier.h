/* Closes subsets of any problem against the best known value, which it improves where it can. */
#ifndef MX_NLP_BOUNDS_VERIFIER_H
#define MX_NLP_BOUNDS_VERIFIER_H

#include "nlp/bounds/bound.h"

typedef struct {
    double gap;
    double best; /* NaN if no feasible point is known */
    uint64_t max_boxes;
    bool (*should_stop)(void *context); /* may be NULL */
    void *stop_context;
    mx_handover handover;
} mx_verifier_task;

typedef struct mx_verifier mx_verifier;

/* The study must outlive it. */
mx_verifier *mx_verifier_create(const mx_study *study);
void mx_verifier_free(mx_verifier *verifier);

/* Reads the subset's index, size and solvents. The outcome is never MX_BOUND_BETTER: if better points turn
 * up, the result's point is the best of them, with the status optimal, and the outcome refers to its value.
 */
mx_bound_result mx_verifier_close(mx_verifier *verifier, const mx_record *subset,
                                  const mx_verifier_task *task);

/* The checks of a stored optimal row: that its blend gives its objective; and that its other fields meet
 * every equation and constraint, with true stability flags. */
bool mx_verifier_reproduces(mx_verifier *verifier, const mx_record *row);
bool mx_verifier_fields_hold(mx_verifier *verifier, const mx_record *row);
/* Solves a row's subset as `run` does. */
void mx_verifier_solve(mx_verifier *verifier, mx_record *row);

/* The value that is better than `best` by the relative gap; the worst infinity if `best` is NaN. */
double mx_proof_target(const mx_study *study, double best, double gap);

#endif
