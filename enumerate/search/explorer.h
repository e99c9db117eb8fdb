/* Carries out the tasks of a search on one rank: explores subtrees depth first, bounds the subsets that they
 * come down to, and solves those that look promising. */
#ifndef MX_ENUMERATE_SEARCH_EXPLORER_H
#define MX_ENUMERATE_SEARCH_EXPLORER_H

#include "core/base/bytes.h"
#include "enumerate/search/task.h"

typedef struct mx_explorer mx_explorer;

/* The study must outlive it, and its problem have a prover. */
mx_explorer *mx_explorer_create(const mx_study *study);
void mx_explorer_free(mx_explorer *self);

/* With its node. Just sizeof(mx_entry) if the study is bounded subset by subset. */
size_t mx_explorer_entry_size(const mx_explorer *self);

/* Appends the report. It does some work even if it should stop, and should_stop may be NULL. */
void mx_explorer_run(mx_explorer *self, const void *task, size_t task_size,
                     bool (*should_stop)(void *context), void *context, mx_bytes *report);

#endif
