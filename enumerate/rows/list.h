/* The best K optimal rows of one size, packed. Ties go to the lower index, so the outcome does not depend on
 * the order of arrival. A zeroed list may be freed. */
#ifndef MX_ENUMERATE_ROWS_LIST_H
#define MX_ENUMERATE_ROWS_LIST_H

#include "core/base/bytes.h"
#include "enumerate/rows/space.h"

typedef struct {
    const mx_layout *layout;
    size_t limit, count; /* the count may exceed the limit until the list is sorted */
    double cutoff;       /* anything worse would be turned away; NaN until rows are dropped */
    bool dropped;        /* there are more rows than these */
    mx_bytes rows;
} mx_row_list;

typedef struct {
    mx_row_list sizes[MX_MAX_SIZE + 1];
} mx_row_lists;

/* The layouts are a space's, indexed by size. */
mx_row_lists mx_row_lists_create(const mx_layout *layouts, size_t limit);
void mx_row_lists_free(mx_row_lists *lists);
/* Offers all the rows of other lists, and sorts. */
void mx_row_lists_add(mx_row_lists *lists, const mx_row_lists *more);

/* False if the row is turned away at once. */
bool mx_row_list_offer(mx_row_list *list, const mx_packed_row *row);
/* Puts the best first, and drops those beyond the limit. */
void mx_row_list_sort(mx_row_list *list);
/* NULL if it has no row of that index. Takes time in proportion to the list. */
mx_packed_row *mx_row_list_find(const mx_row_list *list, uint64_t index);

static inline mx_packed_row *mx_row_list_at(const mx_row_list *list, size_t place) {
    return mx_row_at(list->layout, list->rows.data, place);
}

#endif
