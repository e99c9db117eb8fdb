#include "nlp/bounds/branching.h"

enum {
    MAX_PASSES = 20,       /* of narrowing, per box */
    MAX_STUCK_BOXES = 100, /* below the budget of any slice, which could otherwise be spent on those alone */
    BOXES_PER_BLEND = 64,  /* between evaluations of a blend */
    FIRST_SOLVE = 256,     /* Ipopt runs after this many boxes, and whenever their number has doubled */
};
static const double WORTH_REPEATING = 0.75; /* the mean share of the widths that a pass may leave */

/* Narrows the box for as long as that pays better than splitting it. False if nothing is left. */
static bool narrow(const mx_branching *problem, mx_box *box, double *best) {
    for (int pass = 0; pass < MAX_PASSES; pass++) {
        mx_box before = *box;
        if (!problem->narrow(problem->context, box, best))
            return false;
        double kept = 0;
        for (int k = 0; k < problem->narrowed_count; k++)
            kept += mx_interval_width(box->bounds[k]) / mx_interval_width(before.bounds[k]);
        if (!(kept < WORTH_REPEATING * problem->narrowed_count))
            break;
    }
    return true;
}

static void split(mx_queue *queue, const mx_box *box, int variable) {
    mx_box lower = *box, upper = *box;
    lower.bounds[variable].hi = upper.bounds[variable].lo = mx_interval_middle(box->bounds[variable]);
    mx_queue_push(queue, box->bound, &upper);
    mx_queue_push(queue, box->bound, &lower);
}

static bool find_better_point(const mx_branching *problem, const mx_bound_request *request,
                              const double *point, uint64_t survivors, bool last_chance,
                              mx_bound_result *result) {
    uint64_t in_all = request->handover.boxes_before / 2 + survivors; /* half of a tree's boxes are split */
    bool solve = last_chance || (in_all >= FIRST_SOLVE && (in_all & (in_all - 1)) == 0);
    if (!solve && survivors % BOXES_PER_BLEND != 0)
        return false;
    mx_record guess;
    problem->to_record(problem->context, point, &guess);
    if (!isfinite(guess.objective + guess.blend[0]))
        return false;
    return mx_bound_try_blend(request, guess.blend, result) ||
           (solve && mx_bound_try_point(request, &guess, result));
}

static double objective_bound(const mx_branching *problem, double cost) {
    return problem->objective_bound ? problem->objective_bound(cost) : cost;
}

static void take_over(mx_queue *queue, const mx_box *domain, const mx_handover *handover) {
    const mx_box_piece *given = handover->given;
    mx_queue_clear(queue, handover->depth_first);
    if (handover->given_count == 0)
        mx_queue_push(queue, domain->bound, domain);
    for (size_t i = handover->given_count; i-- > 0;)
        mx_queue_push(queue, given[i].box.bound, &given[i].box);
}

static void leave(const mx_branching *problem, const mx_box *box, mx_bytes *left) {
    if (left)
        mx_bytes_append(left, &(mx_box_piece){objective_bound(problem, box->bound), *box},
                        sizeof(mx_box_piece));
}

void mx_branching_run(const mx_branching *problem, mx_queue *queue, const mx_box *domain,
                      const mx_bound_request *request, mx_bound_result *result) {
    mx_box box;
    double best[MX_BOX_MAX_VARIABLES];
    uint64_t survivors = 0;
    int stuck = 0;
    result->bound = INFINITY;
    take_over(queue, domain, &request->handover);
    while (result->boxes < request->max_boxes && stuck < MAX_STUCK_BOXES && !mx_bound_should_stop(request) &&
           mx_queue_pop(queue, &box)) {
        result->boxes++;
        if (!narrow(problem, &box, best))
            continue;
        int variable = problem->choose(problem->context, &box);
        bool too_small = variable < 0;
        if (find_better_point(problem, request, best, ++survivors, too_small, result))
            return;
        if (too_small) {
            stuck++;
            leave(problem, &box, request->handover.left);
            result->bound = mx_min(result->bound, box.bound);
        } else {
            split(queue, &box, variable);
        }
    }
    result->bound = objective_bound(problem, mx_min(result->bound, mx_queue_lowest_key(queue)));
    for (size_t i = 0; request->handover.left && i < mx_queue_count(queue); i++)
        leave(problem, mx_queue_at(queue, i), request->handover.left);
    if (mx_queue_count(queue) > 0 && stuck < MAX_STUCK_BOXES)
        result->outcome = MX_BOUND_OPEN;
    else
        result->outcome = stuck > 0 ? MX_BOUND_STUCK : MX_BOUND_CLOSED;
}
