/* The list of a model's assignments, in which a row's index is its place. It takes bounded memory: only every
 * so many are kept, and the others are found again by walking on from there. */
#ifndef MX_ENUMERATE_ASSIGNMENTS_LIST_H
#define MX_ENUMERATE_ASSIGNMENTS_LIST_H

#include "core/base/error.h"
#include "core/base/interruption.h"
#include "enumerate/assignments/walk.h"

enum { MX_MOST_ASSIGNMENTS = 100000000 };

typedef struct {
    uint64_t count, checksum;
    uint64_t stride;
    mx_bytes kept; /* the assignments whose index is a multiple of the stride */
} mx_assignment_list;

/* What is known of a list that may not have been made in full. */
typedef struct {
    double assignments; /* at least the list's count so far */
    bool is_exact, is_too_large;
    char *causes; /* unless exact: the variables that branch most, in words; the caller frees it */
} mx_assignment_count;

/* Makes the list, unless it is too large or, with `only_if_quick`, would take more than a few seconds. Gives
 * MX_BAD_INPUT for an integer without bounds, and MX_STOPPED_EARLY, without a message, if interrupted. */
mx_code mx_assignments_list(const mx_minlp *model, bool only_if_quick, const mx_interruption *interruption,
                            mx_assignment_list *list, mx_assignment_count *count, mx_error *error);

/* Reads a list, fastest in order. */
typedef struct {
    const mx_assignment_list *list;
    mx_walk walk;
    uint64_t next; /* the index that the walk finds next */
} mx_assignment_cursor;

/* Valid until the next call. NULL if interrupted. */
const int32_t *mx_assignments_at(mx_assignment_cursor *cursor, uint64_t index,
                                 const mx_interruption *interruption);

#endif
