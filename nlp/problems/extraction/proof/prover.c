/* Branch and bound over the whole domain of one subset's extraction; docs/theory/proofs-extraction.md has the
 * argument. */
#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/problems/extraction/proof/relaxation.h"

enum { ORDERED_BOXES = 30000 }; /* 20 MB */

static const double SMALLEST_LOOSENESS = 1e-10; /* below it, rounding outweighs what a split gains */
static const double NEAR_ZERO =
    1e-9; /* an objective whose relative gap is lost in the rounding of its terms */
/* In branching: what a width counts beside the error that it causes. */
static const double FEED_WEIGHT = 0.2, TRACE = 0.01, SOLVENT_WEIGHT = 0.02;

typedef struct {
    mx_enclosure enclosure;
    mx_stage stage;
    double target;
    mx_relaxation *relaxation;
    mx_queue *queue;
} workspace;

static void *create_workspace(const mx_study *study) {
    workspace *work = mx_allocate(1, sizeof *work);
    work->relaxation = mx_relaxation_create(study);
    work->queue = mx_queue_create(sizeof(mx_box), ORDERED_BOXES);
    return work;
}

static void free_workspace(void *context) {
    workspace *work = context;
    mx_relaxation_free(work->relaxation);
    mx_queue_free(work->queue);
    free(work);
}

/* The fraction whose width weakens the relaxation most, or -1 if all are too narrow to split. Flows need no
 * splitting: with both liquids fixed, the rest is linear. */
static int choose_variable(void *context, const mx_box *box) {
    const mx_stage *stage = &((workspace *)context)->stage;
    int choice = -1;
    double loosest = SMALLEST_LOOSENESS;
    for (int first = 0; first < stage->share; first += stage->count) {
        const mx_interval *theta = box->bounds + first;
        double bending[MX_MAX_COMPONENTS];
        mx_potential_estimate_bending(&stage->model, theta, bending);
        for (int i = 0; i < stage->count; i++) {
            /* The feed's fractions set the flows, so their relative widths count too. */
            double weight =
                i < stage->study->fixed_count ? FEED_WEIGHT / (theta[i].hi + TRACE) : SOLVENT_WEIGHT;
            double looseness = bending[i] + weight * mx_interval_width(theta[i]);
            if (looseness > loosest) {
                choice = first + i;
                loosest = looseness;
            }
        }
    }
    return choice;
}

static bool narrow(void *context, mx_box *box, double *best) {
    workspace *work = context;
    return mx_relaxation_narrow(work->relaxation, &work->stage, work->target, box, best);
}

static void to_record(void *context, const double *best, mx_record *record) {
    mx_stage_record(&((workspace *)context)->stage, best, record);
}

static void close_subset(void *context, const mx_bound_request *request, mx_bound_result *result) {
    workspace *work = context;
    const mx_record *subset = &request->subset;
    if (!mx_enclosure_load(&work->enclosure, request->table, true, subset->size, subset->solvents)) {
        result->outcome = MX_BOUND_OUTSIDE;
        return;
    }
    /* The relaxation holds the blend's constraints times the flow, so it would keep a flow of 0. */
    if (!mx_bound_may_have_blend(request, request->study->min_fraction)) {
        result->outcome = MX_BOUND_CLOSED;
        return;
    }
    mx_stage_load(&work->stage, request->study, subset, &work->enclosure);
    mx_box domain;
    mx_stage_domain(&work->stage, &domain);
    work->target = request->target;
    mx_branching problem = {work, work->stage.first_solvent, narrow, choose_variable, to_record, NULL};
    mx_branching_run(&problem, work->queue, &domain, request, result);
    result->underflow = result->outcome == MX_BOUND_STUCK && fabs(request->target) < NEAR_ZERO;
}

const mx_prover mx_extraction_prover = {create_workspace, free_workspace, close_subset,
                                        mx_stage_trivial_bound, sizeof(mx_box_piece)};
