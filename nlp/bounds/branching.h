/* Branch and bound on boxes: narrow the most promising, look for a better point in it, and halve it. */
#ifndef MX_NLP_BOUNDS_BRANCHING_H
#define MX_NLP_BOUNDS_BRANCHING_H

#include "nlp/bounds/arithmetic/affine.h"
#include "nlp/bounds/bound.h"
#include "nlp/bounds/queue.h"

typedef struct {
    mx_interval bounds[MX_BOX_MAX_VARIABLES];
    double bound; /* on a cost: no feasible point of the box is below both this and the target's */
} mx_box;

/* The piece of a prover that uses mx_branching_run. */
typedef struct {
    double bound;
    mx_box box;
} mx_box_piece;

typedef struct {
    void *context;
    int narrowed_count; /* the leading variables, whose shrinking tells if narrowing is worth repeating */
    /* Keeps every feasible point that reaches the target, and estimates the best. False only if there is
     * none. */
    bool (*narrow)(void *context, mx_box *box, double *best);
    /* The variable to halve, or -1 if all are too narrow. */
    int (*choose)(void *context, const mx_box *box);
    void (*to_record)(void *context, const double *best, mx_record *record);
    /* The bound on the objective that one on the cost gives. NULL if they are the same. */
    double (*objective_bound)(double cost);
} mx_branching;

/* The queue is for mx_box, and the result arrives zeroed. A box must mean the same for every target. */
void mx_branching_run(const mx_branching *problem, mx_queue *queue, const mx_box *domain,
                      const mx_bound_request *request, mx_bound_result *result);

#endif
