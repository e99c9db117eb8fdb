/* Joins the shards of a job array into the file that one run would have written. */
#ifndef MX_IO_RESULTS_STORE_SHARDS_H
#define MX_IO_RESULTS_STORE_SHARDS_H

#include <stdbool.h>
#include <stdio.h>

#include "core/base/error.h"

/* The shards may come in any order, and are left as they are. MX_BAD_INPUT, naming the files, for overlaps,
 * gaps, unfinished or damaged shards, and shards of another study or with other options. */
mx_code mx_shards_merge(const char *const *paths, int count, const char *output, bool force, FILE *notes,
                        mx_error *error);

#endif
