/* Branch and bound over the whole domain of one subset's extraction; docs/proofs-extraction.md has the
 * argument. */
#include <stdlib.h>

#include "core/memory.h"
#include "nlp/bounds/bound.h"
#include "nlp/bounds/queue.h"
#include "nlp/problems/extraction/proof/relaxation.h"

enum {
    ORDERED_BOXES = 30000, /* 20 MB */
    MAX_PASSES = 20,       /* of narrowing, per box */
    MAX_STUCK_BOXES = 100,
    BOXES_PER_BLEND = 64, /* between evaluations of a blend */
    FIRST_SOLVE = 256,    /* Ipopt runs after this many boxes, and whenever their number has doubled */
};

static const double SMALLEST_LOOSENESS = 1e-10; /* below it, rounding outweighs what a split gains */
static const double NEAR_ZERO =
    1e-9; /* an objective whose relative gap is lost in the rounding of its terms */
static const double WORTH_REPEATING = 0.75; /* the mean share of the widths that a pass may leave */
/* In branching: what a width counts beside the error that it causes. */
static const double FEED_WEIGHT = 0.2, TRACE = 0.01, SOLVENT_WEIGHT = 0.02;

typedef struct {
    mx_enclosure enclosure;
    mx_stage stage;
    mx_relaxation *relaxation;
    mx_queue *queue;
} workspace;

static void *create_workspace(const mx_study *study) {
    workspace *work = mx_allocate(1, sizeof *work);
    work->relaxation = mx_relaxation_create(study);
    work->queue = mx_queue_create(sizeof(mx_stage_box), ORDERED_BOXES);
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
static int choose_variable(const mx_stage *stage, const mx_stage_box *box) {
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

/* Narrows the box for as long as that pays better than splitting it. False if nothing is left. */
static bool narrow(workspace *work, double target, mx_stage_box *box, double *best) {
    for (int pass = 0; pass < MAX_PASSES; pass++) {
        mx_stage_box before = *box;
        if (!mx_relaxation_narrow(work->relaxation, &work->stage, target, box, best))
            return false;
        double kept = 0;
        for (int k = 0; k <= work->stage.feed; k++)
            kept += mx_interval_width(box->bounds[k]) / mx_interval_width(before.bounds[k]);
        if (!(kept < WORTH_REPEATING * (work->stage.feed + 1)))
            break;
    }
    return true;
}

static void split(workspace *work, const mx_stage_box *box, int variable) {
    mx_stage_box lower = *box, upper = *box;
    lower.bounds[variable].hi = upper.bounds[variable].lo = mx_interval_middle(box->bounds[variable]);
    mx_queue_push(work->queue, box->objective, &upper);
    mx_queue_push(work->queue, box->objective, &lower);
}

static bool find_better_point(const mx_stage *stage, const mx_bound_request *request, const double *point,
                              uint64_t survivors, bool last_chance, mx_bound_result *result) {
    bool solve = last_chance || (survivors >= FIRST_SOLVE && (survivors & (survivors - 1)) == 0);
    if (!solve && survivors % BOXES_PER_BLEND != 0)
        return false;
    mx_record guess;
    mx_stage_record(stage, point, &guess);
    if (!isfinite(guess.objective + guess.blend[0]))
        return false;
    return mx_bound_try_blend(request, guess.blend, result) ||
           (solve && mx_bound_try_point(request, &guess, result));
}

static void search(workspace *work, const mx_bound_request *request, mx_bound_result *result) {
    mx_stage_box box;
    double best[MX_MAX_VARIABLES];
    uint64_t survivors = 0;
    int stuck = 0;
    result->bound = INFINITY;
    while (result->boxes < request->max_boxes && stuck < MAX_STUCK_BOXES && !mx_bound_should_stop(request) &&
           mx_queue_pop(work->queue, &box)) {
        result->boxes++;
        if (!narrow(work, request->target, &box, best))
            continue;
        int variable = choose_variable(&work->stage, &box);
        bool too_small = variable < 0;
        if (find_better_point(&work->stage, request, best, ++survivors, too_small, result))
            return;
        if (too_small) {
            stuck++;
            result->bound = mx_min(result->bound, box.objective);
        } else {
            split(work, &box, variable);
        }
    }
    result->bound = mx_min(result->bound, mx_queue_lowest_key(work->queue));
    if (mx_queue_count(work->queue) > 0 && stuck < MAX_STUCK_BOXES)
        result->outcome = MX_BOUND_OPEN;
    else
        result->outcome = stuck > 0 ? MX_BOUND_STUCK : MX_BOUND_CLOSED;
    result->underflow = result->outcome == MX_BOUND_STUCK && fabs(request->target) < NEAR_ZERO;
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
    mx_stage_box domain;
    mx_stage_domain(&work->stage, &domain);
    mx_queue_clear(work->queue);
    mx_queue_push(work->queue, domain.objective, &domain);
    search(work, request, result);
}

const mx_prover mx_extraction_prover = {create_workspace, free_workspace, close_subset,
                                        mx_stage_trivial_bound};
