/* Branch and bound on the compositions of one subset: see docs/theory/proofs.md. */
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/bounds/queue.h"
#include "nlp/problems/solubility/proof/heuristics.h"

enum {
    PLAIN_BOXES = 12,        /* tried before any phase constraint or search for a point */
    STOP_INTERVAL = 64,      /* boxes */
    TRACE_BOXES = 1 << 15,   /* after which a solute that the solver cannot represent is given up */
    ORDERED_REGIONS = 30000, /* 10 MB */
};
/* Enclosures this narrow are mostly rounding, so splitting would not help. */
#define RESOLUTION 1e-11
/* A cell that shrank to this share of its size is reduced again before it is split. */
#define GOOD_SHRINKAGE 0.7
#define WIDTH_WEIGHT 0.05 /* of plain width against error, in branching: every side is split in the end */

typedef struct {
    mx_domain domain;
    mx_queue *queue;
    mx_heuristics *heuristics;
    uint64_t boxes_before;
} workspace;

typedef struct {
    double bound;
    double least_solute;   /* of the corners, to which the region's cell refers */
    uint64_t choices_hash; /* of the gaps, to which its chosen sides refer */
    mx_region region;
} piece;

static void *create(const mx_study *study) {
    workspace *work = mx_allocate(1, sizeof *work);
    work->queue = mx_queue_create(sizeof(mx_region), ORDERED_REGIONS);
    work->heuristics = mx_heuristics_create(study, &work->domain);
    return work;
}

static void destroy(void *memory) {
    workspace *work = memory;
    mx_queue_free(work->queue);
    mx_heuristics_free(work->heuristics);
    free(work);
}

static void push(workspace *work, const mx_region *region) {
    mx_queue_push(work->queue, work->domain.minimize ? region->bound : -region->bound, region);
}

/* The error in an amount's logarithm is laid to its own side. But above a floor the other sides move the
 * amount too, and once they make nearly all of its range, halving its own would go on for ever. */
static bool moves_its_amount(const mx_domain *domain, const mx_cell *cell, int side) {
    const double least_part = 0.01;
    const mx_form *amount = &domain->solution.amount[side];
    return mx_interval_width(cell->side[side]) * amount->at[side].hi >=
           least_part * mx_interval_width(mx_cell_range(cell, amount));
}

/* Pushes the region whole if it has just shrunk well, and otherwise halves the side with the largest share of
 * the error. */
static void push_parts(workspace *work, mx_region *region, const mx_cell *before,
                       const mx_branching_hints *hints) {
    const mx_cell *cell = &region->cell;
    double widths = DBL_MIN, total = 0, remaining = 0, most = -1;
    for (int j = 0; j < cell->count; j++)
        widths += mx_interval_width(before->side[j]);
    int worst = 0;
    for (int j = 0; j < cell->count; j++) {
        double was = mx_interval_width(before->side[j]) + DBL_MIN,
               error_share = (moves_its_amount(&work->domain, cell, j) ? hints->error_share[j] : 0) +
                             WIDTH_WEIGHT * was / widths;
        total += error_share;
        error_share *= mx_interval_width(cell->side[j]) / was;
        remaining += error_share;
        worst = error_share > most ? j : worst;
        most = fmax(error_share, most);
    }
    if (remaining >= GOOD_SHRINKAGE * total) {
        mx_region half = *region;
        half.cell.side[worst].hi = region->cell.side[worst].lo = mx_interval_middle(cell->side[worst]);
        push(work, &half);
    }
    push(work, region);
}

static void push_sides(workspace *work, const mx_region *region, int choice) {
    for (int side = 0; side < 2; side++) {
        mx_region part = *region;
        part.chosen[side] |= UINT64_C(1) << choice;
        push(work, &part);
    }
}

static mx_bound_outcome give_up(const mx_branching_hints *hints, mx_bound_result *result) {
    result->underflow = hints->trace;
    return MX_BOUND_STUCK;
}

/* Discards the region or queues its parts. Returns MX_BOUND_OPEN to go on. */
static mx_bound_outcome treat(workspace *work, mx_region *region, mx_bound_result *result) {
    mx_cell before = region->cell;
    mx_branching_hints hints;
    if (!mx_region_reduce(&work->domain, region, &hints))
        return MX_BOUND_OPEN;
    if (mx_heuristics_search_if_stalled(work->heuristics, hints.optimum))
        return MX_BOUND_BETTER;
    if (hints.trace && work->boxes_before + result->boxes > TRACE_BOXES)
        return give_up(&hints, result);
    bool resolved = hints.looseness < RESOLUTION;
    /* A root that beats the target is either infeasible or an improvement. */
    if (resolved || (hints.likely_root && work->boxes_before + result->boxes >= PLAIN_BOXES)) {
        double lambda[MX_CELL_CAPACITY];
        mx_region_root(region, &hints, lambda);
        mx_heuristics_add_phase_constraints(work->heuristics);
        int choice = mx_region_open_choice(&work->domain, region, resolved ? hints.optimum : lambda);
        if (choice >= 0) {
            push_sides(work, region, choice);
            return MX_BOUND_OPEN;
        }
        bool cut = mx_heuristics_find_cuts(work->heuristics, region, lambda, resolved);
        if (!cut && mx_heuristics_try_blend(work->heuristics, lambda))
            return MX_BOUND_BETTER;
        if (resolved)
            cut |= mx_heuristics_find_cuts(work->heuristics, region, hints.optimum, true);
        if (cut) {
            before = region->cell;
            result->boxes++;
            if (!mx_region_reduce(&work->domain, region, &hints))
                return MX_BOUND_OPEN;
        }
        if (resolved && hints.looseness < RESOLUTION)
            return mx_heuristics_search_thoroughly(work->heuristics, hints.optimum) ? MX_BOUND_BETTER
                                                                                    : give_up(&hints, result);
    }
    push_parts(work, region, &before, &hints);
    return MX_BOUND_OPEN;
}

static uint64_t hash_choices(const mx_domain *domain) {
    uint64_t hash = 0, word;
    for (size_t place = 0; place < (size_t)domain->choice_count * sizeof *domain->choices;
         place += sizeof word) {
        memcpy(&word, (const unsigned char *)domain->choices + place, sizeof word);
        hash = (hash ^ (hash >> 29) ^ word) * UINT64_C(0x9e3779b97f4a7c15);
    }
    return hash;
}

/* Another machine's logarithms may have given other gaps. A region then forgets its sides, and only grows. */
static void take_over(workspace *work, const mx_handover *handover) {
    mx_heuristics_add_phase_constraints(work->heuristics);
    uint64_t hash = hash_choices(&work->domain);
    for (size_t i = handover->given_count; i-- > 0;) {
        piece given = ((const piece *)handover->given)[i];
        if (given.choices_hash != hash)
            given.region.chosen[0] = given.region.chosen[1] = 0;
        push(work, &given.region);
    }
}

static void leave(const workspace *work, mx_bytes *left) {
    uint64_t hash = hash_choices(&work->domain);
    for (size_t i = 0; i < mx_queue_count(work->queue); i++) {
        const mx_region *region = mx_queue_at(work->queue, i);
        mx_bytes_append(left, &(piece){region->bound, work->domain.least_solute, hash, *region},
                        sizeof(piece));
    }
}

static void close_subset(void *memory, const mx_bound_request *request, mx_bound_result *result) {
    workspace *work = memory;
    const mx_handover *handover = &request->handover;
    const piece *given = handover->given_count > 0 ? handover->given : NULL;
    result->outcome = given ? mx_domain_reload(&work->domain, request, given->least_solute)
                            : mx_domain_load(&work->domain, request);
    if (result->outcome != MX_BOUND_OPEN)
        return;
    mx_heuristics_begin(work->heuristics, request, result);
    work->boxes_before = handover->boxes_before;
    mx_region region = {.cell = mx_cell_whole(work->domain.count),
                        .bound = mx_domain_trivial_bound(request->study, request->subset.size)};
    mx_queue_clear(work->queue, handover->depth_first);
    if (given) {
        take_over(work, handover);
        mx_queue_pop(work->queue, &region);
    }
    for (int turn = 1; result->boxes < request->max_boxes; turn = (turn + 1) % STOP_INTERVAL) {
        if (turn == 0 && mx_bound_should_stop(request))
            break;
        result->boxes++;
        result->outcome = treat(work, &region, result);
        if (result->outcome != MX_BOUND_OPEN)
            break;
        if (!mx_queue_pop(work->queue, &region)) {
            result->outcome = MX_BOUND_CLOSED;
            return;
        }
    }
    push(work, &region);
    result->bound = (work->domain.minimize ? 1 : -1) * mx_queue_lowest_key(work->queue);
    if (handover->left)
        leave(work, handover->left);
}

const mx_prover mx_solubility_prover = {create, destroy, close_subset, mx_domain_trivial_bound,
                                        sizeof(piece)};
