#include "enumerate/frontier.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "enumerate/census.h"
#include "enumerate/subset.h"
#include "nlp/bounds/bound.h"

/* Raise it whenever the saved bytes, or a problem's nodes, change their meaning. */
enum { STATE_VERSION = 1 };

enum {
    TASK_NODES = 2000,      /* about 50 ms */
    SHORT_TASK_NODES = 64,  /* while ranks may be idle */
    RANKS_PER_LENGTH = 128, /* tasks grow with the ranks, to keep the master's load light */
    MOST_ENTRIES_PER_TASK = 16,
    FIRST_PREVIEW_NODES = 2000, /* a search that has taken fewer will soon be at its next size */
    LEAST_SPARE_NODES = 10000,
};

/* A preview bounds all the sizes that are left, at a wide gap. */
static const double PREVIEW_GAPS[] = {0.8, 0.3, 0.1, 0.03, 0.01, 0.003};

/* A young tree starts again if the incumbent gains the first of these, and any tree for the second: its root
 * was made for the old target. */
#define GAIN_FOR_YOUNG_RESTART 0.02
#define GAIN_FOR_ANY_RESTART 0.5

/* What is saved, before the hard subsets and the entries. */
typedef struct {
    uint64_t version, entry_size, hard_count;
    double gap;
    mx_incumbent incumbent;
    double bounds[MX_MAX_SIZE + 1]; /* but for the hard subsets */
    uint64_t nodes, examined, solved;

    int size;                                 /* that is being proved; max_size + 1 at the end */
    bool tree_is_done;                        /* so only hard subsets are left of it */
    int preview;                              /* the next of PREVIEW_GAPS to finish */
    int preview_size;                         /* of the preview's tree in hand; 0 outside previews */
    uint64_t preview_nodes, preview_deadline; /* in all, and the count of nodes at which to give up */
    uint64_t tree, nodes_before_tree;
    double peak_at_root;
} progress;

typedef struct {
    uint64_t number, tree; /* the first is 0 if the place is free */
    mx_bytes entries;
} task_out;

struct mx_frontier {
    const mx_study *study;
    size_t rank_count;
    mx_census census;
    progress at;
    mx_bytes stack, hard;
    mx_bytes out; /* of task_out */
    uint64_t tasks;
    size_t out_in_tree;
};

static double looser(const mx_study *study, double a, double b) {
    return mx_study_prefers(study, a, b) ? a : b;
}

static double tighter(const mx_study *study, double a, double b) {
    return mx_study_prefers(study, a, b) ? b : a;
}

static double tree_gap(const progress *at) {
    return at->preview_size ? PREVIEW_GAPS[at->preview] : at->gap;
}

static double target_at(const mx_frontier *self, double gap) {
    return mx_incumbent_target(&self->at.incumbent, self->study, gap);
}

static bool has_families(const mx_frontier *self) {
    return self->at.entry_size > sizeof(mx_entry);
}

static void push(mx_frontier *self, mx_entry entry) {
    unsigned char *place = mx_bytes_extend(&self->stack, self->at.entry_size);
    memset(place, 0, self->at.entry_size);
    memcpy(place, &entry, sizeof entry);
}

/* Reports on the tree before it then count only for their incumbents. */
static void begin_tree(mx_frontier *self) {
    progress *at = &self->at;
    at->tree++;
    at->tree_is_done = false;
    at->nodes_before_tree = at->nodes;
    at->peak_at_root = at->incumbent.peak;
    self->stack.size = self->out_in_tree = 0;
    push(self, (mx_entry){.kind = MX_ENTRY_ROOT, .share = 1});
}

static uint64_t spare_nodes(const progress *at) {
    return LEAST_SPARE_NODES + (at->nodes - at->preview_nodes) / 2;
}

static void end_previews(mx_frontier *self) {
    self->at.preview_size = 0;
    begin_tree(self);
    if (has_families(self))
        push(self, (mx_entry){.kind = MX_ENTRY_EXTEND, .end = (uint64_t)self->study->solvent_count});
}

static void begin_preview(mx_frontier *self) {
    progress *at = &self->at;
    if (at->preview == MX_COUNT_OF(PREVIEW_GAPS) || PREVIEW_GAPS[at->preview] < 2 * at->gap) {
        end_previews(self);
        return;
    }
    at->preview_size = at->size;
    begin_tree(self);
}

static void begin_size(mx_frontier *self, int size) {
    progress *at = &self->at;
    at->size = size;
    at->preview_deadline = at->nodes + spare_nodes(at);
    if (size > self->study->max_size)
        return;
    if (has_families(self) && at->nodes >= FIRST_PREVIEW_NODES && !isnan(at->incumbent.peak))
        begin_preview(self);
    else
        end_previews(self);
}

static mx_hard_subset *hard_subsets(const mx_frontier *self, size_t *count) {
    *count = self->hard.size / sizeof(mx_hard_subset);
    return (mx_hard_subset *)self->hard.data;
}

static int compare_subsets(const void *first, const void *second) {
    const mx_hard_subset *a = first, *b = second;
    return a->size != b->size ? a->size - b->size : (a->index > b->index) - (a->index < b->index);
}

static bool stands_in_the_way(const mx_frontier *self, const mx_hard_subset *subset) {
    return subset->state != MX_SUBSET_CLOSED && !(subset->bound == target_at(self, self->at.gap)) &&
           !mx_study_prefers(self->study, target_at(self, self->at.gap), subset->bound);
}

/* Leaves them sorted, each once, and pushes those that more work may close. */
static void retry_hard_subsets(mx_frontier *self) {
    size_t count, kept = 0;
    mx_hard_subset *subsets = hard_subsets(self, &count);
    if (count > 0)
        qsort(subsets, count, sizeof *subsets, compare_subsets);
    for (size_t i = 0; i < count; i++) {
        const mx_hard_subset subset = subsets[i];
        if (subset.state == MX_SUBSET_CLOSED ||
            (kept > 0 && compare_subsets(&subsets[kept - 1], &subset) == 0))
            continue;
        subsets[kept++] = subset;
        if (stands_in_the_way(self, &subset) &&
            (subset.state == MX_SUBSET_OPEN ||
             mx_study_prefers(self->study, self->at.incumbent.peak, subset.peak)))
            push(self, (mx_entry){.kind = MX_ENTRY_SUBSET, .subset = subset});
    }
    self->hard.size = kept * sizeof *subsets;
}

/* When no work of the tree in hand is left. */
static void advance(mx_frontier *self) {
    progress *at = &self->at;
    const mx_study *study = self->study;
    int size = at->preview_size ? at->preview_size : at->size;
    if (!at->tree_is_done)
        at->bounds[size] = tighter(study, at->bounds[size], target_at(self, tree_gap(at)));
    at->tree_is_done = true;
    if (at->preview_size == study->max_size) {
        at->preview++;
        begin_preview(self);
    } else if (at->preview_size) {
        at->preview_size++;
        begin_tree(self);
    } else {
        retry_hard_subsets(self);
        if (self->stack.size == 0)
            begin_size(self, size + 1);
    }
}

mx_frontier *mx_frontier_create(const mx_study *study, double gap, size_t entry_size, int rank_count) {
    mx_frontier *self = mx_allocate(1, sizeof *self);
    self->study = study;
    self->rank_count = (size_t)rank_count;
    self->census = mx_census_take(study);
    self->at.version = STATE_VERSION;
    self->at.entry_size = entry_size;
    self->at.gap = gap;
    self->at.incumbent = mx_incumbent_create(gap);
    for (int size = study->min_size; size <= study->max_size; size++)
        self->at.bounds[size] = study->problem->prover->trivial_bound(study, size);
    begin_size(self, study->min_size);
    return self;
}

static task_out *tasks_out(const mx_frontier *self, size_t *count) {
    *count = self->out.size / sizeof(task_out);
    return (task_out *)self->out.data;
}

void mx_frontier_free(mx_frontier *self) {
    if (!self)
        return;
    size_t count;
    task_out *out = tasks_out(self, &count);
    for (size_t i = 0; i < count; i++)
        mx_bytes_free(&out[i].entries);
    mx_bytes_free(&self->out);
    mx_bytes_free(&self->stack);
    mx_bytes_free(&self->hard);
    mx_census_free(&self->census);
    free(self);
}

static void append_entries(const mx_frontier *self, mx_bytes *entries) {
    size_t count;
    const task_out *out = tasks_out(self, &count);
    mx_bytes_append(entries, self->stack.data, self->stack.size);
    for (size_t i = 0; i < count; i++)
        if (out[i].number && out[i].tree == self->at.tree)
            mx_bytes_append(entries, out[i].entries.data, out[i].entries.size);
}

void mx_frontier_save(const mx_frontier *self, mx_bytes *state) {
    progress at = self->at;
    at.hard_count = self->hard.size / sizeof(mx_hard_subset);
    mx_bytes_append(state, &at, sizeof at);
    mx_bytes_append(state, self->hard.data, self->hard.size);
    append_entries(self, state);
}

bool mx_frontier_restore(mx_frontier *self, const mx_search_answer *answer, const mx_bytes *state) {
    progress *at = &self->at, stored = {0};
    if (state->size >= sizeof stored)
        memcpy(&stored, state->data, sizeof stored);
    size_t hard_bytes = stored.hard_count * sizeof(mx_hard_subset), before = sizeof stored + hard_bytes;
    if (stored.version != STATE_VERSION || stored.entry_size != at->entry_size || stored.gap > at->gap ||
        before > state->size) {
        mx_incumbent_offer(&at->incumbent, self->study, &answer->best);
        memcpy(at->bounds, answer->bounds, sizeof at->bounds);
        begin_size(self, self->study->min_size);
        return false;
    }
    if (stored.size <= self->study->max_size)
        stored.gap = at->gap;
    *at = stored;
    self->stack.size = 0;
    mx_bytes_append(&self->hard, state->data + sizeof stored, hard_bytes);
    mx_bytes_append(&self->stack, state->data + before, state->size - before);
    return true;
}

size_t mx_frontier_waiting(const mx_frontier *self) {
    return self->stack.size / self->at.entry_size;
}

static task_out *find_task(mx_frontier *self, uint64_t number) {
    size_t count, i = 0;
    task_out *out = tasks_out(self, &count);
    while (i < count && out[i].number != number)
        i++;
    if (i == count)
        mx_bytes_append(&self->out, &(task_out){0}, sizeof(task_out));
    return tasks_out(self, &count) + i;
}

void mx_frontier_take(mx_frontier *self, mx_bytes *bytes) {
    const progress *at = &self->at;
    size_t waiting = mx_frontier_waiting(self), others = self->rank_count - 1;
    size_t count = at->tree_is_done ? 1 : waiting / (1 + 3 * others);
    count = count < 1 ? 1 : count > MOST_ENTRIES_PER_TASK ? MOST_ENTRIES_PER_TASK : count;
    mx_task task = {.number = ++self->tasks,
                    .tree = at->tree,
                    .size = at->preview_size ? at->preview_size : at->size,
                    .gap = tree_gap(at),
                    .budget = waiting <= 2 * others ? SHORT_TASK_NODES
                                                    : TASK_NODES * (1 + others / RANKS_PER_LENGTH),
                    .incumbent = at->incumbent};
    task_out *out = find_task(self, 0);
    out->number = task.number;
    out->tree = task.tree;
    out->entries.size = 0;
    self->out_in_tree++;
    self->stack.size -= count * at->entry_size;
    mx_bytes_append(&out->entries, self->stack.data + self->stack.size, count * at->entry_size);
    mx_bytes_append(bytes, &task, sizeof task);
    mx_bytes_append(bytes, out->entries.data, out->entries.size);
}

static void note_subset(mx_frontier *self, mx_hard_subset subset) {
    progress *at = &self->at;
    size_t count;
    mx_hard_subset *subsets = hard_subsets(self, &count);
    if (!at->tree_is_done) {
        mx_bytes_append(&self->hard, &subset, sizeof subset);
        return;
    }
    mx_hard_subset *known = bsearch(&subset, subsets, count, sizeof subset, compare_subsets);
    if (subset.state == MX_SUBSET_OPEN)
        subset.bound = tighter(self->study, subset.bound, known->bound);
    *known = subset;
    at->bounds[subset.size] = looser(self->study, at->bounds[subset.size], target_at(self, at->gap));
}

static bool should_restart(const mx_frontier *self) {
    const progress *at = &self->at;
    bool young = at->nodes - at->nodes_before_tree < LEAST_SPARE_NODES + at->nodes_before_tree;
    return has_families(self) && !at->tree_is_done &&
           mx_study_beats(self->study, at->incumbent.peak, at->peak_at_root,
                          young ? GAIN_FOR_YOUNG_RESTART : GAIN_FOR_ANY_RESTART);
}

void mx_frontier_collect(mx_frontier *self, const void *bytes, size_t size) {
    progress *at = &self->at;
    const mx_task_report *report = bytes;
    const mx_hard_subset *subsets = (const mx_hard_subset *)(report + 1);
    find_task(self, report->number)->number = 0;
    mx_incumbent_merge(&at->incumbent, self->study, &report->incumbent);
    at->nodes += report->nodes;
    at->preview_nodes += at->preview_size ? report->nodes : 0;
    at->examined += report->examined;
    at->solved += report->solved;
    if (report->tree != at->tree)
        return;
    self->out_in_tree--;
    if (at->preview_size && (report->subset_count > 0 || at->nodes > at->preview_deadline)) {
        end_previews(self);
        return;
    }
    for (size_t i = 0; i < report->subset_count; i++)
        note_subset(self, subsets[i]);
    mx_bytes_append(&self->stack, subsets + report->subset_count,
                    size - sizeof *report - report->subset_count * sizeof *subsets);
    if (self->stack.size == 0 && self->out_in_tree == 0)
        advance(self);
    else if (should_restart(self))
        begin_tree(self);
}

static double closed_share_of_tree(const mx_frontier *self) {
    mx_bytes entries = {0};
    double closed = 1;
    append_entries(self, &entries);
    for (size_t place = 0; place < entries.size; place += self->at.entry_size)
        closed -= ((const mx_entry *)(entries.data + place))->share;
    mx_bytes_free(&entries);
    return self->at.preview_size ? 0 : fmax(closed, 0);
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
    for (int size = study->min_size; size <= study->max_size; size++) {
        answer.bound = looser(study, answer.bounds[size], answer.bound);
        answer.subsets += self->census.subsets[size];
        answer.outside += self->census.missing[size];
        double share = size < at->size ? 1 : size == at->size ? closed_share_of_tree(self) : 0;
        answer.closed += share * (double)self->census.subsets[size];
    }
    answer.closed = answer.finished ? 1 : answer.closed / (double)answer.subsets;
    answer.proved = answer.finished && answer.stuck == 0 &&
                    (answer.outside < answer.subsets || mx_search_has_best(&answer));
    return answer;
}
