/* The group /distinct, in which a run with --keep stores its best distinct rows. It has a checksum of its
 * own, so readers that do not know it find the rest of the file intact. */
#ifndef MX_IO_RESULTS_DISTINCT_GROUP_H
#define MX_IO_RESULTS_DISTINCT_GROUP_H

#include "enumerate/ranking/distinct_list.h"
#include "io/results/file/hdf.h"
#include "io/results/file/reader.h"

/* Sorts the lists. */
void mx_distinct_group_write(mx_hdf *hdf, const mx_study *study, mx_distinct_lists *lists);

/* Creates the lists, sorted, for the caller to free. They are empty unless the group is sound. */
mx_distinct_state mx_distinct_group_read(const mx_hdf *hdf, const mx_study *study, mx_distinct_lists *lists);

#endif
