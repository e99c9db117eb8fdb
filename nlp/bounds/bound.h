/* How the driver asks a problem to close one subset against a target value. */
#ifndef MX_NLP_BOUNDS_BOUND_H
#define MX_NLP_BOUNDS_BOUND_H

#include <string.h>

#include "core/base/bytes.h"
#include "core/record.h"
#include "nlp/bounds/liquids/enclosure.h"
#include "nlp/solvers/solver.h"

/* Pieces go into checkpoints. Raise this whenever the bytes of any prover's change their meaning. */
enum { MX_PIECE_VERSION = 1 };

/* How one subset's proof passes from call to call, and so from rank to rank. A piece is an open part of the
 * subset's domain, in bytes that hold no pointer. It serves for the target of its time and for better ones.
 */
typedef struct {
    const void *given;     /* pieces to close, */
    size_t given_count;    /* or 0 for the whole subset */
    uint64_t boxes_before; /* that the subset has had, by which searches for points are rationed */
    bool depth_first;      /* so that few pieces are left */
    mx_bytes *left;        /* unless NULL, gains the pieces that make the outcome MX_BOUND_OPEN */
} mx_handover;

/* A piece begins with its bound, which means the same as that of a result. */
static inline double mx_piece_bound(const void *piece) {
    double bound;
    memcpy(&bound, piece, sizeof bound);
    return bound;
}

typedef struct {
    const mx_study *study;
    const mx_enclosure_table *table;
    mx_solver *solver; /* for finding points; no bound may rest on it */
    mx_record subset;  /* only its index, size and solvents are set */

    /* To show: no feasible point is strictly better than this. With no known point it is the worst infinity,
     * and the task is to show that the subset is infeasible. */
    double target;
    /* A point is an improvement if it beats this, which lies between the incumbent and the target. */
    double threshold;

    uint64_t max_boxes;
    bool (*should_stop)(void *context); /* cheap; ask it every millisecond or so; may be NULL */
    void *stop_context;
    mx_handover handover;
} mx_bound_request;

typedef enum {
    MX_BOUND_CLOSED,  /* the target is proved */
    MX_BOUND_BETTER,  /* `point` is feasible, rechecked, and better than the threshold */
    MX_BOUND_OPEN,    /* out of boxes, or told to stop; more work may close it */
    MX_BOUND_STUCK,   /* boxes too small to split remain; more work will not close it */
    MX_BOUND_OUTSIDE, /* a parameter is missing */
} mx_bound_outcome;

typedef struct {
    mx_bound_outcome outcome;
    double bound;   /* if open or stuck: no feasible point is better than both this and the target */
    bool underflow; /* stuck because objectives are too near 0 for doubles */
    uint64_t boxes;
    mx_record point;
} mx_bound_result;

/* One problem's branch and bound. */
typedef struct mx_prover {
    /* The workspace holds all memory, and caches that change no answer. */
    void *(*create)(const mx_study *study);
    void (*free)(void *workspace);
    /* The result arrives zeroed. */
    void (*close)(void *workspace, const mx_bound_request *request, mx_bound_result *result);
    /* What no point of this size can beat, known without a search. */
    double (*trivial_bound)(const mx_study *study, int size);
    size_t piece_size;
} mx_prover;

/* False only if no blend of the subset meets its bounds and limits with every fraction at `least` or more. */
bool mx_bound_may_have_blend(const mx_bound_request *request, double least);

/* Ways to look for an improvement. Each returns true if it found one, and has then polished it and set the
 * result's outcome and point. */

/* Evaluates a blend, first moved inside the study's bounds. Microseconds, unless it succeeds. */
bool mx_bound_try_blend(const mx_bound_request *request, const double *blend, mx_bound_result *result);
/* Runs Ipopt from a nearly feasible point, as mx_solver_polish does. Milliseconds. */
bool mx_bound_try_point(const mx_bound_request *request, const mx_record *guess, mx_bound_result *result);
/* Solves the whole subset, as `run` does. */
bool mx_bound_try_subset(const mx_bound_request *request, mx_bound_result *result);

static inline bool mx_bound_should_stop(const mx_bound_request *request) {
    return request->should_stop && request->should_stop(request->stop_context);
}

#endif
