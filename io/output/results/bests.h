/* The best rows of a results file, with and without marks, from one pass over its scores. */
#ifndef MX_IO_OUTPUT_RESULTS_BESTS_H
#define MX_IO_OUTPUT_RESULTS_BESTS_H

#include "io/results/file/reader.h"

/* Sets the best row of each size, that of all sizes at 0, and the best of all that have no mark. Where there
 * is none, the record is not optimal. */
mx_code mx_bests_find(mx_results *results, mx_record bests[MX_MAX_SIZE + 1], mx_record *unmarked,
                      mx_error *error);

#endif
