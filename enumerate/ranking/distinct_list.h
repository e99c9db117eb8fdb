/* The best K distinct rows of one size, packed. Ties go to the lower index, so the outcome does not depend on
 * the order of arrival. A zeroed list may be freed. */
#ifndef MX_ENUMERATE_RANKING_DISTINCT_LIST_H
#define MX_ENUMERATE_RANKING_DISTINCT_LIST_H

#include "core/base/bytes.h"
#include "enumerate/ranking/distinct.h"

typedef struct {
    const mx_study *study;
    int size;
    size_t limit, count; /* the count may exceed the limit until the list is sorted */
    double cutoff;       /* anything worse would be turned away; NaN until rows are dropped */
    bool dropped;        /* there are more distinct rows than these */
    mx_bytes rows;
} mx_distinct_list;

/* The lists of a study's sizes, indexed by size. */
typedef struct {
    mx_distinct_list sizes[MX_MAX_SIZE + 1];
} mx_distinct_lists;

mx_distinct_lists mx_distinct_lists_create(const mx_study *study, size_t limit);
void mx_distinct_lists_free(mx_distinct_lists *lists);
/* Offers all the rows of other lists. */
void mx_distinct_lists_add(mx_distinct_lists *lists, const mx_distinct_lists *more);

/* False if the row is turned away at once. */
bool mx_distinct_list_offer(mx_distinct_list *list, const mx_distinct_row *row);
/* Puts the best first, and drops those beyond the limit. */
void mx_distinct_list_sort(mx_distinct_list *list);
mx_distinct_row mx_distinct_list_row(const mx_distinct_list *list, size_t place);

#endif
