#include "enumerate/ranking/distinct_list.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "enumerate/schedule/batch.h"

/* Each is followed by its packed row. */
typedef struct {
    double cost; /* the objective, signed so that lower is better */
    uint64_t index;
    double best_smaller;
} entry_head;

static size_t entry_bytes(const mx_distinct_list *list) {
    return sizeof(entry_head) + mx_batch_row_bytes(list->study, list->size);
}

mx_distinct_lists mx_distinct_lists_create(const mx_study *study, size_t limit) {
    mx_distinct_lists lists;
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        lists.sizes[size] = (mx_distinct_list){.study = study, .size = size, .limit = limit, .cutoff = NAN};
    return lists;
}

void mx_distinct_lists_free(mx_distinct_lists *lists) {
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        mx_bytes_free(&lists->sizes[size].rows);
    *lists = (mx_distinct_lists){0};
}

mx_distinct_row mx_distinct_list_row(const mx_distinct_list *list, size_t place) {
    const unsigned char *entry = list->rows.data + place * entry_bytes(list);
    entry_head head;
    memcpy(&head, entry, sizeof head);
    mx_distinct_row row = {.record.size = list->size, .best_smaller = head.best_smaller};
    mx_record_reset(&row.record, MX_STATUS_OPTIMAL);
    mx_batch_unpack_row(list->study, entry + sizeof head, &row.record);
    return row;
}

static int compare_entries(const void *first, const void *second) {
    entry_head a, b;
    memcpy(&a, first, sizeof a);
    memcpy(&b, second, sizeof b);
    return a.cost != b.cost ? (a.cost > b.cost) - (a.cost < b.cost)
                            : (a.index > b.index) - (a.index < b.index);
}

void mx_distinct_list_sort(mx_distinct_list *list) {
    if (list->count > 1)
        qsort(list->rows.data, list->count, entry_bytes(list), compare_entries);
    if (list->count <= list->limit)
        return;
    list->count = list->limit;
    list->rows.size = list->count * entry_bytes(list);
    list->dropped = true;
    if (list->count > 0)
        list->cutoff = mx_distinct_list_row(list, list->count - 1).record.objective;
}

bool mx_distinct_list_offer(mx_distinct_list *list, const mx_distinct_row *row) {
    double objective = row->record.objective;
    if (mx_study_prefers(list->study, list->cutoff, objective))
        return false;
    entry_head head = {list->study->minimize ? objective : -objective, row->record.index, row->best_smaller};
    mx_bytes_append(&list->rows, &head, sizeof head);
    mx_batch_pack_row(list->study, &row->record, &list->rows);
    /* Sorting after every further quarter keeps the cutoff close, at a constant cost per row. */
    if (++list->count > list->limit && list->count - list->limit > list->limit / 4)
        mx_distinct_list_sort(list);
    return true;
}

void mx_distinct_lists_add(mx_distinct_lists *lists, const mx_distinct_lists *more) {
    for (int size = 1; size <= MX_MAX_SIZE; size++) {
        lists->sizes[size].dropped |= more->sizes[size].dropped;
        for (size_t i = 0; i < more->sizes[size].count; i++) {
            mx_distinct_row row = mx_distinct_list_row(&more->sizes[size], i);
            mx_distinct_list_offer(&lists->sizes[size], &row);
        }
    }
}
