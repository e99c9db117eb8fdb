/* A frontier as a checkpoint, and as an answer. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "core/objective.h"
#include "enumerate/search/frontier_state.h"

static void append_entries(const mx_frontier *self, mx_bytes *entries) {
    size_t count;
    const task_out *out = tasks_out(self, &count);
    mx_bytes_append(entries, self->proof.stack.data, self->proof.stack.size);
    for (size_t i = 0; i < count; i++)
        if (out[i].number && out[i].tree == self->proof.number)
            mx_bytes_append(entries, out[i].entries.data, out[i].entries.size);
}

/* Then it has no entries, and otherwise the pool is empty. */
static bool is_in_pool(const progress *at, const mx_study *study) {
    return at->tree_is_done && at->size <= study->max_size;
}

void mx_frontier_save(const mx_frontier *self, mx_bytes *state) {
    progress at = self->at;
    at.hard_count = self->hard.size / sizeof(mx_hard_subset);
    at.version |= is_in_pool(&at, self->study) ? STATE_HAS_POOL : 0;
    mx_bytes_append(state, &at, sizeof at);
    mx_bytes_append(state, self->hard.data, self->hard.size);
    append_entries(self, state);
    mx_pool_save(self->pool, state);
}

static void restore_subset(const mx_study *study, mx_hard_subset *subset) {
    subset->bound = mx_bound_restore(study, subset->bound, NAN);
    subset->best_objective = mx_objective_restore(study, subset->best_objective, NAN);
}

/* For a state of release 1.1.0, which saved stated objectives. */
static void restore_objectives(mx_frontier *self, const mx_record *best) {
    const mx_study *study = self->study;
    progress *at = &self->at;
    at->version = state_version(study);
    at->incumbent.best.objective = best->objective;
    at->incumbent.best_objective = mx_objective_restore(study, at->incumbent.best_objective, best->objective);
    at->objective_at_root = mx_objective_restore(study, at->objective_at_root, best->objective);
    for (int size = study->min_size; size <= study->max_size; size++)
        at->bounds[size] = mx_bound_restore(study, at->bounds[size], NAN);
    size_t count;
    for (mx_hard_subset *subset = hard_subsets(self, &count); count > 0; count--)
        restore_subset(study, subset++);
}

static bool restore_pool(mx_frontier *self, const unsigned char *state, size_t size) {
    mx_pool *pool = mx_pool_restore(self->study, state, size);
    if (pool) {
        mx_pool_free(self->pool);
        self->pool = pool;
    }
    return pool != NULL;
}

void mx_frontier_start_from(mx_frontier *self, const mx_search_answer *answer) {
    mx_incumbent_offer(&self->at.incumbent, self->study, &answer->best);
    memcpy(self->at.bounds, answer->bounds, sizeof self->at.bounds);
    mx_frontier_begin_size(self, self->study->min_size);
}

/* Those of a search that had no family bound are ranges of subsets, and gain room for a node. */
static void restore_entries(mx_frontier *self, const unsigned char *entries, size_t size, size_t entry_size) {
    for (size_t place = 0; place + entry_size <= size; place += entry_size) {
        unsigned char *entry = mx_bytes_extend(&self->proof.stack, self->at.entry_size);
        memset(entry, 0, self->at.entry_size);
        memcpy(entry, entries + place, entry_size);
    }
}

bool mx_frontier_restore(mx_frontier *self, const mx_search_answer *answer, const mx_bytes *state) {
    progress *at = &self->at, stored = {0};
    if (state->size >= sizeof stored)
        memcpy(&stored, state->data, sizeof stored);
    bool has_pool = stored.version & STATE_HAS_POOL;
    stored.version &= ~STATE_HAS_POOL;
    size_t hard_bytes = stored.hard_count * sizeof(mx_hard_subset), before = sizeof stored + hard_bytes;
    /* What was closed against a stated objective stays so only if its rounding is lost in the gap. */
    bool stated = stored.version == STATE_VERSION && self->study->origin != 0 &&
                  !(fabs(answer->best.objective) * stored.gap < 1e3 * DBL_EPSILON);
    size_t stored_entry_size = stored.entry_size;
    if (stored.entry_size == sizeof(mx_entry))
        stored.entry_size = at->entry_size;
    if ((stored.version != at->version && !stated) || stored.entry_size != at->entry_size ||
        stored.gap > at->gap || before > state->size ||
        (has_pool && !restore_pool(self, state->data + before, state->size - before))) {
        mx_frontier_start_from(self, answer);
        return false;
    }
    if (stored.size <= self->study->max_size)
        stored.gap = at->gap;
    *at = stored;
    self->proof.size = at->size;
    self->proof.stack.size = 0;
    mx_bytes_append(&self->hard, state->data + sizeof stored, hard_bytes);
    if (!at->tree_is_done)
        restore_entries(self, state->data + before, state->size - before, stored_entry_size);
    if (stated)
        restore_objectives(self, &answer->best);
    if (is_in_pool(at, self->study) && !has_pool) /* release 1.1.0 has them all among the hard subsets */
        mx_frontier_advance(self);
    return true;
}

static double closed_share_of_tree(const mx_frontier *self) {
    mx_bytes entries = {0};
    double closed = 1;
    append_entries(self, &entries);
    for (size_t place = 0; place < entries.size; place += self->at.entry_size)
        closed -= ((const mx_entry *)(entries.data + place))->share;
    mx_bytes_free(&entries);
    return fmax(closed, 0);
}

mx_search_answer mx_frontier_answer(const mx_frontier *self) {
    const progress *at = &self->at;
    const mx_study *study = self->study;
    mx_search_answer answer = {.finished = at->size > study->max_size,
                               .by_families = has_families(self),
                               .gap = at->gap,
                               .best = at->incumbent.best,
                               .bound = NAN,
                               .outside_is_exact = self->census.exact,
                               .excluded_is_exact = self->census.excluded_is_exact,
                               .nodes = at->nodes,
                               .examined = at->examined,
                               .solved = at->solved};
    memcpy(answer.bounds, at->bounds, sizeof answer.bounds);
    size_t count;
    const mx_hard_subset *subsets = hard_subsets(self, &count);
    for (size_t i = 0; i < count; i++) {
        answer.stuck += subsets[i].state == MX_SUBSET_STUCK && stands_in_the_way(self, &subsets[i]);
        if (subsets[i].state != MX_SUBSET_CLOSED)
            answer.bounds[subsets[i].size] = looser(study, subsets[i].bound, answer.bounds[subsets[i].size]);
    }
    mx_bytes pooled = {0};
    mx_pool_list(self->pool, &pooled);
    for (size_t place = 0; place < pooled.size; place += sizeof(mx_open_subset)) {
        const mx_open_subset *subset = (const mx_open_subset *)(pooled.data + place);
        answer.bounds[subset->size] = looser(study, subset->bound, answer.bounds[subset->size]);
    }
    mx_bytes_free(&pooled);
    /* A point on the limit that gives the trivial bound may pass it by a rounding. */
    double *own = &answer.bounds[answer.best.size];
    if (mx_search_has_best(&answer) &&
        !mx_study_beats(study, answer.best.objective, *own, MX_RECHECK_TOLERANCE))
        *own = looser(study, answer.best.objective, *own);
    for (int size = study->min_size; size <= study->max_size; size++) {
        answer.bound = looser(study, answer.bounds[size], answer.bound);
        answer.subsets += self->census.subsets[size];
        answer.outside += self->census.missing[size];
        answer.excluded += self->census.excluded[size];
        double share = size < at->size ? 1 : size == at->size ? closed_share_of_tree(self) : 0;
        answer.closed += share * (double)self->census.subsets[size];
    }
    answer.closed = answer.finished ? 1 : answer.closed / (double)answer.subsets;
    answer.proved = answer.finished && answer.stuck == 0 && !mx_search_is_empty(&answer);
    return answer;
}
