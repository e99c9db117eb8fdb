#include "enumerate/assignments/walk.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/minlp/random.h"

typedef struct {
    int variable;
    mx_bounds range;
    size_t mark;
} half;

mx_walk mx_walk_create(const mx_minlp *model) {
    mx_walk walk = {.model = model,
                    .propagator = mx_propagator_create(&model->system, model->is_discrete, model->cutoff,
                                                       MX_FEASIBILITY_TOLERANCE),
                    .assignment = mx_allocate((size_t)model->discrete_count, sizeof(int32_t)),
                    .unbounded = -1};
    walk.possible = walk.root_is_possible = mx_propagator_start(walk.propagator);
    walk.root = mx_propagator_mark(walk.propagator);
    return walk;
}

void mx_walk_free(mx_walk *walk) {
    mx_propagator_free(walk->propagator);
    mx_bytes_free(&walk->postponed);
    free(walk->assignment);
}

static void return_to_root(mx_walk *walk) {
    mx_propagator_undo(walk->propagator, walk->root);
    walk->postponed.size = 0;
    walk->possible = walk->root_is_possible;
}

/* Returns the chosen variable's place in an assignment, or -1 if all have values or one has no bounds. */
static int split(mx_walk *walk, half *halves) {
    const mx_minlp *model = walk->model;
    const mx_bounds *ranges = mx_propagator_ranges(walk->propagator);
    int chosen = -1;
    double narrowest = 0;
    for (int k = 0; k < model->discrete_count && narrowest != 1; k++, walk->choosing++) {
        mx_bounds range = ranges[model->order[k]];
        bool fits = mx_bounds_hold((mx_bounds){INT32_MIN, INT32_MAX}, range);
        double width = fits ? range.upper - range.lower : INFINITY;
        if (width > 0 && (chosen < 0 || width < narrowest))
            chosen = k, narrowest = width;
    }
    if (isinf(narrowest))
        walk->unbounded = model->order[chosen];
    if (chosen < 0 || walk->unbounded >= 0)
        return -1;
    mx_bounds range = ranges[model->order[chosen]];
    double middle = range.lower + floor(narrowest / 2);
    halves[0] = halves[1] = (half){model->order[chosen], range, mx_propagator_mark(walk->propagator)};
    halves[0].range.upper = middle, halves[1].range.lower = middle + 1;
    return chosen;
}

static bool enter(mx_walk *walk, const half *part) {
    mx_propagator_undo(walk->propagator, part->mark);
    return walk->possible = mx_propagator_narrow(walk->propagator, part->variable, part->range);
}

mx_walk_event mx_walk_step(mx_walk *walk) {
    half halves[2];
    if (!walk->possible) {
        if (walk->postponed.size == 0)
            return MX_WALK_ENDED;
        walk->postponed.size -= sizeof(half);
        enter(walk, (const half *)(walk->postponed.data + walk->postponed.size));
    } else if (split(walk, halves) >= 0) {
        mx_bytes_append(&walk->postponed, &halves[1], sizeof(half));
        enter(walk, &halves[0]);
    } else if (walk->unbounded >= 0) {
        return MX_WALK_ENDED;
    } else {
        const mx_bounds *ranges = mx_propagator_ranges(walk->propagator);
        for (int k = 0; k < walk->model->discrete_count; k++)
            walk->assignment[k] = (int32_t)ranges[walk->model->order[k]].lower;
        walk->possible = false;
        return MX_WALK_FOUND;
    }
    return MX_WALK_GOES_ON;
}

void mx_walk_return_to(mx_walk *walk, const int32_t *assignment) {
    return_to_root(walk);
    half halves[2];
    for (int place; walk->possible && (place = split(walk, halves)) >= 0;) {
        bool upper = assignment[place] >= halves[1].range.lower;
        if (!upper)
            mx_bytes_append(&walk->postponed, &halves[1], sizeof(half));
        enter(walk, &halves[upper]);
    }
    walk->possible = false;
}

uint64_t mx_walk_work(const mx_walk *walk) {
    return mx_propagator_work(walk->propagator) + walk->choosing;
}

void mx_walk_sample(mx_walk *walk, uint64_t *random, double most_work, mx_walk_sums *sums) {
    return_to_root(walk);
    double weight = 1;
    half halves[2];
    for (uint64_t before = mx_walk_work(walk);
         walk->possible && (double)before < most_work && split(walk, halves) >= 0;
         before = mx_walk_work(walk)) {
        int first = mx_draw(random) < 0.5;
        bool first_is_open = enter(walk, &halves[first]), second_is_open = enter(walk, &halves[!first]);
        sums->work += weight * (double)(mx_walk_work(walk) - before);
        if (first_is_open && second_is_open) {
            weight *= 2;
            sums->forks[halves[0].variable]++;
        } else if (first_is_open) {
            enter(walk, &halves[first]);
        }
    }
    sums->assignments += walk->possible ? weight : 0;
    return_to_root(walk);
}
