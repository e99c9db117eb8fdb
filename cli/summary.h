/* Prints a results file to stdout, for `show` and for the end of `run` and `merge`. It may be partial. */
#ifndef MX_CLI_SUMMARY_H
#define MX_CLI_SUMMARY_H

#include "core/error.h"
#include "io/output/table.h"

/* The best blends of each size, the count of each status, and the missing parameters with the solvents and
 * subsets that they cost. CSV holds the blends alone, and any caveat goes to stderr. */
mx_code mx_summary_print(const char *results_path, mx_output_format format, mx_error *error);

/* The same, with the best `top` blends of one size, or of all sizes together for size 0. */
mx_code mx_summary_print_ranking(const char *results_path, int64_t size, size_t top, mx_output_format format,
                                 mx_error *error);

#endif
