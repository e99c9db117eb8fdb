#include "enumerate/rows/list.h"

#include <math.h>
#include <stdlib.h>

mx_row_lists mx_row_lists_create(const mx_layout *layouts, size_t limit) {
    mx_row_lists lists;
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        lists.sizes[size] = (mx_row_list){.layout = &layouts[size], .limit = limit, .cutoff = NAN};
    return lists;
}

void mx_row_lists_free(mx_row_lists *lists) {
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        mx_bytes_free(&lists->sizes[size].rows);
    *lists = (mx_row_lists){0};
}

static int lowest_first(const void *first, const void *second) {
    const mx_score *a = first, *b = second;
    return a->objective != b->objective ? (a->objective > b->objective) - (a->objective < b->objective)
                                        : (a->index > b->index) - (a->index < b->index);
}

static int highest_first(const void *first, const void *second) {
    const mx_score *a = first, *b = second;
    return a->objective != b->objective ? lowest_first(b, a) : lowest_first(a, b);
}

void mx_row_list_sort(mx_row_list *list) {
    if (list->count > 1)
        qsort(list->rows.data, list->count, list->layout->row_bytes,
              list->layout->space->minimize ? lowest_first : highest_first);
    if (list->count <= list->limit)
        return;
    list->count = list->limit;
    list->rows.size = list->count * list->layout->row_bytes;
    list->dropped = true;
    if (list->count > 0)
        list->cutoff = mx_row_list_at(list, list->count - 1)->objective;
}

bool mx_row_list_offer(mx_row_list *list, const mx_packed_row *row) {
    if (mx_space_prefers(list->layout->space, list->cutoff, row->objective))
        return false;
    mx_bytes_append(&list->rows, row, list->layout->row_bytes);
    /* Sorting after every further quarter keeps the cutoff close, at a constant cost per row. */
    if (++list->count > list->limit && list->count - list->limit > list->limit / 4)
        mx_row_list_sort(list);
    return true;
}

mx_packed_row *mx_row_list_find(const mx_row_list *list, uint64_t index) {
    for (size_t place = 0; place < list->count; place++)
        if (mx_row_list_at(list, place)->index == index)
            return mx_row_list_at(list, place);
    return NULL;
}

void mx_row_lists_add(mx_row_lists *lists, const mx_row_lists *more) {
    for (int size = 1; size <= MX_MAX_SIZE; size++) {
        lists->sizes[size].dropped |= more->sizes[size].dropped;
        for (size_t i = 0; i < more->sizes[size].count; i++)
            mx_row_list_offer(&lists->sizes[size], mx_row_list_at(&more->sizes[size], i));
        mx_row_list_sort(&lists->sizes[size]);
    }
}
