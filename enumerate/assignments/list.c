#include "enumerate/assignments/list.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/minlp/random.h"

/* In units of work, of which a second holds about 1e8: before the estimate, for it, for a quick count, and
 * for any. */
static const double FIRST_WORK = 5e7, SAMPLING_WORK = 5e7, QUICK_WORK = 4e8, MOST_WORK = 1e11;
enum { MOST_KEPT_BYTES = 1 << 22, STEPS_PER_POLL = 64, NAMED_CAUSES = 5 };

typedef struct {
    mx_walk walk;
    const mx_interruption *interruption;
    mx_assignment_list *list;
    bool ended, interrupted;
} lister;

static size_t bytes_of(const mx_minlp *model) {
    return (size_t)model->discrete_count * sizeof(int32_t);
}

static void add(mx_assignment_list *list, const mx_walk *walk) {
    size_t size = bytes_of(walk->model);
    for (int k = 0; k < walk->model->discrete_count; k++)
        list->checksum = mx_mix(list->checksum, (uint32_t)walk->assignment[k]);
    if (list->count++ % list->stride != 0 || size == 0)
        return;
    mx_bytes_append(&list->kept, walk->assignment, size);
    if (list->kept.size > MOST_KEPT_BYTES + size) {
        size_t left = (list->kept.size / size + 1) / 2;
        for (size_t i = 1; i < left; i++)
            memcpy(list->kept.data + i * size, list->kept.data + 2 * i * size, size);
        list->kept.size = left * size;
        list->stride *= 2;
    }
}

static void walk_on(lister *self, double most_work) {
    while (!self->ended && !self->interrupted && (double)mx_walk_work(&self->walk) < most_work &&
           self->list->count <= MX_MOST_ASSIGNMENTS) {
        for (int step = 0; step < STEPS_PER_POLL && !self->ended; step++) {
            mx_walk_event event = mx_walk_step(&self->walk);
            if (event == MX_WALK_FOUND)
                add(self->list, &self->walk);
            self->ended = event == MX_WALK_ENDED;
        }
        self->interrupted = !self->ended && mx_interruption_is_due(self->interruption);
    }
}

/* Overwrites the forks. */
static char *name_causes(const mx_walk *rewound, uint64_t *forks) {
    const mx_minlp *model = rewound->model;
    char *text = mx_format("%s", "");
    int others = 0;
    for (int named = 0; named < NAMED_CAUSES; named++) {
        int most = 0;
        for (int j = 0; j < model->variable_count; j++)
            most = forks[j] > forks[most] ? j : most;
        mx_bounds range = mx_propagator_ranges(rewound->propagator)[most];
        if (forks[most] > 0)
            mx_append(&text, "%s%s (%.10g to %.10g)", named ? ", " : "", model->variable_names[most],
                      range.lower + 0.0, range.upper + 0.0);
        forks[most] = 0;
    }
    for (int j = 0; j < model->variable_count; j++)
        others += forks[j] > 0;
    if (others > 0)
        mx_append(&text, " and %d more", others);
    return text;
}

/* Returns the work that the whole walk seems to take. */
static double estimate(lister *self, mx_assignment_count *count) {
    const mx_minlp *model = self->walk.model;
    mx_walk walk = mx_walk_create(model);
    mx_walk_sums sums = {.forks = mx_allocate((size_t)model->variable_count, sizeof(uint64_t))};
    uint64_t random = 0, samples = 0;
    do {
        mx_walk_sample(&walk, &random, 2 * SAMPLING_WORK, &sums);
        samples++;
        self->interrupted = mx_interruption_is_due(self->interruption);
    } while ((double)mx_walk_work(&walk) < SAMPLING_WORK && walk.unbounded < 0 && !self->interrupted);
    count->assignments = fmin(sums.assignments / (double)samples, 1e300);
    count->causes = name_causes(&walk, sums.forks);
    self->walk.unbounded = walk.unbounded;
    free(sums.forks);
    mx_walk_free(&walk);
    return sums.work / (double)samples;
}

mx_code mx_assignments_list(const mx_minlp *model, bool only_if_quick, const mx_interruption *interruption,
                            mx_assignment_list *list, mx_assignment_count *count, mx_error *error) {
    *list = (mx_assignment_list){.stride = 1};
    *count = (mx_assignment_count){0};
    lister self = {mx_walk_create(model), interruption, .list = list};
    walk_on(&self, FIRST_WORK);
    double work = self.ended || self.interrupted ? 0 : estimate(&self, count);
    double allowed = only_if_quick ? QUICK_WORK : MOST_WORK;
    if (count->assignments <= MX_MOST_ASSIGNMENTS && work <= allowed && self.walk.unbounded < 0)
        walk_on(&self, allowed);
    count->is_exact = self.ended;
    count->assignments = fmax(self.ended ? 0 : round(count->assignments), (double)list->count);
    count->is_too_large =
        count->assignments > MX_MOST_ASSIGNMENTS || (!self.ended && (!only_if_quick || work > MOST_WORK));
    int unbounded = self.walk.unbounded;
    mx_walk_free(&self.walk);
    if (unbounded < 0)
        return self.interrupted ? MX_STOPPED_EARLY : MX_OK;
    const char *name = model->variable_names[unbounded];
    return mx_fail(
        error, MX_BAD_INPUT,
        "the integer variable %s is unbounded: neither the file nor the constraints keep it within 32 bits; "
        "give it bounds in the model, or with --bound '%s=LO:HI'",
        name, name);
}

const int32_t *mx_assignments_at(mx_assignment_cursor *cursor, uint64_t index,
                                 const mx_interruption *interruption) {
    const mx_assignment_list *list = cursor->list;
    mx_walk *walk = &cursor->walk;
    if (list->kept.size == 0)
        return walk->assignment;
    uint64_t first = index - index % list->stride;
    const int32_t *kept = (const int32_t *)(list->kept.data + index / list->stride * bytes_of(walk->model));
    if (index == first && (list->stride == 1 || cursor->next != index))
        return kept;
    if (index < cursor->next || cursor->next < first) {
        mx_walk_return_to(walk, kept);
        cursor->next = first + 1;
    }
    for (unsigned step = 1; cursor->next <= index; step++) {
        if (step % STEPS_PER_POLL == 0 && mx_interruption_is_due(interruption))
            return NULL;
        cursor->next += mx_walk_step(walk) != MX_WALK_GOES_ON;
    }
    return walk->assignment;
}
