/* The group in which a run with --keep stores its space's shortlist. It has a checksum of its own, so readers
 * that do not know it find the rest of the file intact. */
#ifndef MX_IO_RESULTS_FILE_SHORTLIST_H
#define MX_IO_RESULTS_FILE_SHORTLIST_H

#include "io/results/file/reader.h"
#include "io/results/hdf/hdf.h"

/* Sorts the lists. mx_results_shortlist reads them. */
void mx_shortlist_write(mx_hdf *hdf, const mx_space *space, mx_row_lists *lists);

#endif
