/* Joins the shards of a job array into the file that one run would have written. */
#ifndef MX_IO_RESULTS_STORE_SHARDS_H
#define MX_IO_RESULTS_STORE_SHARDS_H

#include "io/results/store/collection.h"

/* The shards may come in any order, and are left as they are. MX_BAD_INPUT, naming the files, for overlaps,
 * gaps, unfinished or damaged shards, and shards of another space or with other options. */
mx_code mx_shards_merge(const char *const *paths, int count, const char *output, bool force,
                        mx_refiner refine, FILE *notes, mx_error *error);

#endif
