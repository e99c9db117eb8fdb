/* The state of a search: the incumbent, the bounds, and the work that is left. Sizes are proved one after
 * another, each by a tree of its own. A long search gives an eighth of its nodes to coarse proofs: trees with
 * wide gaps, which give a bound for the case of a stop. The hard subsets that a tree leaves
 * are closed after it, in slices.
 *
 *     frontier = mx_frontier_create(...);            perhaps then mx_frontier_restore
 *     while (mx_frontier_waiting(frontier) > 0, or tasks are out) {
 *         mx_frontier_take(frontier, &task);         on the master, any number at once
 *         mx_explorer_run(explorer, task, &report);  on any rank
 *         mx_frontier_collect(frontier, report);     on the master, once a task, in any order
 *     }
 *
 * mx_frontier_answer and mx_frontier_save hold between any two calls, also while tasks are out. */
#ifndef MX_ENUMERATE_SEARCH_FRONTIER_H
#define MX_ENUMERATE_SEARCH_FRONTIER_H

#include "core/base/bytes.h"
#include "enumerate/search/answer.h"
#include "enumerate/search/task.h"

typedef struct mx_frontier mx_frontier;

/* The study must outlive it. The entry size is the explorers'. */
mx_frontier *mx_frontier_create(const mx_study *study, double gap, size_t entry_size, int rank_count);
void mx_frontier_free(mx_frontier *self);

/* Appends all that is needed to resume, with the tasks that are out as work that is left. */
void mx_frontier_save(const mx_frontier *self, mx_bytes *state);

/* On a new frontier: takes over the best blend and the bounds, which must hold for its study. */
void mx_frontier_start_from(mx_frontier *self, const mx_search_answer *answer);

/* On a new frontier for the same study. Returns false if the trees must be done again, because they were for
 * a wider gap or come from another release. The best blend and the bounds are kept in either case. */
bool mx_frontier_restore(mx_frontier *self, const mx_search_answer *answer, const mx_bytes *state);

/* How many tasks could be handed out now, at most. 0 at the end, and while all work is out. */
size_t mx_frontier_waiting(const mx_frontier *self);
/* Appends a task. Some must be waiting. */
void mx_frontier_take(mx_frontier *self, mx_bytes *bytes);
void mx_frontier_collect(mx_frontier *self, const void *bytes, size_t size);

/* All but its seconds. */
mx_search_answer mx_frontier_answer(const mx_frontier *self);

#endif
