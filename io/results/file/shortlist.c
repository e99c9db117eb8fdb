/* Reads the group in which a run with --keep stores its space's shortlist. It has a checksum of its own, so
 * readers that do not know it find the rest of the file intact. */
#include "io/results/file/checksum.h"
#include "io/results/file/open_file.h"

static void read_list(mx_hdf *hdf, const char *group, mx_row_list *list) {
    mx_columns columns = mx_columns_open(hdf, group, list->layout);
    mx_hdf_flag(hdf, columns.group, "dropped", &list->dropped);
    for (size_t count; list->count < columns.rows && mx_hdf_is_well(hdf); list->count += count) {
        count = mx_columns_block(list->layout, columns.rows - list->count);
        void *rows = mx_bytes_extend(&list->rows, count * list->layout->row_bytes);
        mx_hdf_check(hdf, mx_columns_read(&columns, hdf, list->count, count, true, rows) == count, group,
                     NULL);
        for (size_t i = 0; i < count && mx_hdf_is_well(hdf); i++)
            mx_hdf_check(hdf, mx_row_at(list->layout, rows, i)->status == MX_STATUS_OPTIMAL, group, NULL);
    }
}

/* The checksum is of the rows in their stored order, which a release that ranked them otherwise chose. */
mx_shortlist_state mx_results_shortlist(const mx_results *results, mx_row_lists *lists) {
    const mx_space *space = results->space;
    *lists = mx_row_lists_create(space->shortlist_layouts, SIZE_MAX);
    if (!space->shortlist || !mx_hdf_exists(&results->hdf, space->shortlist))
        return MX_SHORTLIST_ABSENT;
    mx_hdf attempt = results->hdf;
    uint64_t checksum = 0;
    mx_hdf_count(&attempt, space->shortlist, "checksum", &checksum);
    for (int size = space->min_size; size <= space->max_size; size++)
        read_list(&attempt, space->shortlist, &lists->sizes[size]);
    bool sound = mx_hdf_is_well(&attempt) && checksum == mx_checksum_shortlist(space, lists);
    for (int size = space->min_size; size <= space->max_size; size++) {
        lists->sizes[size].count *= sound;
        lists->sizes[size].dropped &= sound;
        mx_row_list_sort(&lists->sizes[size]);
    }
    return sound ? MX_SHORTLIST_SOUND : MX_SHORTLIST_DAMAGED;
}
