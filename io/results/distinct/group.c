#include "io/results/distinct/group.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "core/objective.h"
#include "io/results/file/checksum.h"
#include "io/results/file/columns.h"

#define GROUP "/distinct"

typedef struct {
    char group[32], best_smaller[48];
} size_paths;

static size_paths paths_of(int size) {
    size_paths paths;
    snprintf(paths.group, sizeof paths.group, GROUP "/size_%d", size);
    snprintf(paths.best_smaller, sizeof paths.best_smaller, "%s/best_smaller", paths.group);
    return paths;
}

static void write_size(mx_hdf *hdf, mx_distinct_list *list) {
    size_paths paths = paths_of(list->size);
    double *best_smaller = mx_allocate(list->count, sizeof *best_smaller);
    mx_columns columns;
    mx_columns_create(&columns, hdf, GROUP, list->study, list->size, list->count);
    for (size_t i = 0; i < list->count; i++) {
        mx_distinct_row row = mx_distinct_list_row(list, i);
        size_t place = i % MX_RESULTS_BLOCK;
        best_smaller[i] = mx_objective_state(list->study, row.best_smaller);
        mx_columns_put(&columns, place, &row.record);
        if (place + 1 == MX_RESULTS_BLOCK || i + 1 == list->count)
            mx_columns_transfer(&columns, hdf, columns.count, i - place, place + 1);
    }
    mx_hdf_write_array(hdf, paths.best_smaller, H5T_NATIVE_DOUBLE, list->count, 0, best_smaller);
    mx_hdf_flag(hdf, paths.group, "dropped", &list->dropped);
    mx_columns_free(&columns);
    free(best_smaller);
}

void mx_distinct_group_write(mx_hdf *hdf, const mx_study *study, mx_distinct_lists *lists) {
    mx_hdf_group(hdf, GROUP);
    for (int size = study->min_size; size <= study->max_size; size++) {
        mx_distinct_list_sort(&lists->sizes[size]);
        write_size(hdf, &lists->sizes[size]);
    }
    mx_hdf_count(hdf, GROUP, "checksum", &(uint64_t){mx_checksum_distinct(study, lists)});
}

static void read_size(mx_hdf *hdf, mx_distinct_list *list) {
    size_paths paths = paths_of(list->size);
    size_t count;
    double *best_smaller = mx_hdf_read_array(hdf, paths.best_smaller, H5T_NATIVE_DOUBLE, &count, 0);
    mx_columns columns;
    mx_columns_open(&columns, hdf, GROUP, list->study, list->size);
    mx_hdf_flag(hdf, paths.group, "dropped", &list->dropped);
    mx_hdf_check(hdf, columns.rows == count, paths.group, NULL);
    for (size_t i = 0; i < count && mx_hdf_is_well(hdf); i++) {
        size_t place = i % MX_RESULTS_BLOCK;
        if (place == 0)
            mx_columns_transfer(&columns, hdf, columns.count, i, mx_results_block_at(i, count));
        mx_distinct_row row = {.best_smaller = mx_objective_restore(list->study, best_smaller[i], NAN)};
        bool valid = mx_columns_get(&columns, place, &row.record) && row.record.status == MX_STATUS_OPTIMAL;
        if (mx_hdf_check(hdf, valid, paths.group, NULL))
            mx_distinct_list_offer(list, &row);
    }
    mx_distinct_list_sort(list);
    mx_columns_free(&columns);
    free(best_smaller);
}

mx_distinct_state mx_distinct_group_read(const mx_hdf *hdf, const mx_study *study, mx_distinct_lists *lists) {
    *lists = mx_distinct_lists_create(study, SIZE_MAX);
    if (!mx_hdf_exists(hdf, GROUP))
        return MX_DISTINCT_ABSENT;
    mx_hdf attempt = *hdf;
    uint64_t checksum = 0;
    mx_hdf_count(&attempt, GROUP, "checksum", &checksum);
    for (int size = study->min_size; size <= study->max_size; size++)
        read_size(&attempt, &lists->sizes[size]);
    if (mx_hdf_is_well(&attempt) && checksum == mx_checksum_distinct(study, lists))
        return MX_DISTINCT_SOUND;
    mx_distinct_lists_free(lists);
    *lists = mx_distinct_lists_create(study, SIZE_MAX);
    return MX_DISTINCT_DAMAGED;
}
