/* The inside of a frontier. Shared by the frontier's files only. */
#ifndef MX_ENUMERATE_SEARCH_FRONTIER_STATE_H
#define MX_ENUMERATE_SEARCH_FRONTIER_STATE_H

#include "enumerate/proof/pool.h"
#include "enumerate/search/frontier.h"
#include "enumerate/subsets/census.h"

/* Raise it whenever the saved bytes, or a problem's nodes, change their meaning. */
enum { STATE_VERSION = 1 };

/* Tells today's objectives from the stated ones of release 1.1.0, where they differ. */
static inline uint64_t state_version(const mx_study *study) {
    return STATE_VERSION | (uint64_t)(study->origin != 0) << 32;
}

/* In the version of a state that has the pool in place of entries. */
#define STATE_HAS_POOL (UINT64_C(1) << 33)

/* What is saved, before the hard subsets and the entries. */
typedef struct {
    uint64_t version, entry_size, hard_count;
    double gap;
    mx_incumbent incumbent;
    double bounds[MX_MAX_SIZE + 1]; /* but for the hard subsets */
    uint64_t nodes, examined, solved;

    int size;          /* that is being proved; max_size + 1 at the end */
    bool tree_is_done; /* so only hard subsets are left of it */
    uint64_t coarse_nodes, nodes_before_tree;
    double objective_at_root;
} progress;

typedef struct {
    uint64_t number; /* reports with another count only for their incumbents */
    int size;
    double gap;
    mx_bytes stack; /* of entries */
    size_t out;     /* tasks */
} tree;

typedef struct {
    uint64_t number, tree; /* the first is 0 if the place is free */
    mx_bytes entries;
} task_out;

struct mx_frontier {
    const mx_study *study;
    size_t rank_count;
    mx_census census;
    progress at;
    tree proof, coarse;
    bool coarse_failed; /* it came down to a hard subset, and so would those with narrower gaps */
    mx_bytes hard;      /* of mx_hard_subset: closed, waiting for the end of the tree, or stuck */
    mx_pool *pool;      /* the others */
    mx_bytes out;       /* of task_out */
    uint64_t tasks, trees;
};

/* Begins the tree of a size, or ends the search. */
void mx_frontier_begin_size(mx_frontier *self, int size);

/* When no work of the size in hand is left: goes on to its hard subsets, or to the next size. */
void mx_frontier_advance(mx_frontier *self);

static inline double looser(const mx_study *study, double a, double b) {
    return mx_study_prefers(study, a, b) ? a : b;
}

static inline double tighter(const mx_study *study, double a, double b) {
    return mx_study_prefers(study, a, b) ? b : a;
}

static inline double target_at(const mx_frontier *self, double gap) {
    return mx_incumbent_target(&self->at.incumbent, self->study, gap);
}

static inline bool has_families(const mx_frontier *self) {
    return self->at.entry_size > sizeof(mx_entry);
}

static inline mx_hard_subset *hard_subsets(const mx_frontier *self, size_t *count) {
    *count = self->hard.size / sizeof(mx_hard_subset);
    return (mx_hard_subset *)self->hard.data;
}

/* A subset is overtaken only by a target that has passed its bound: one that is stuck at the target stays. */
static inline bool stands_in_the_way(const mx_frontier *self, const mx_hard_subset *subset) {
    return subset->state != MX_SUBSET_CLOSED &&
           !mx_study_prefers(self->study, target_at(self, self->at.gap), subset->bound);
}

static inline task_out *tasks_out(const mx_frontier *self, size_t *count) {
    *count = self->out.size / sizeof(task_out);
    return (task_out *)self->out.data;
}

#endif
