/* Prints a results file to stdout, for `show` and for the end of `run` and `merge`. It may be partial. */
#ifndef MX_CLI_SUMMARY_H
#define MX_CLI_SUMMARY_H

#include "core/error.h"
#include "io/output/table.h"

/* The best `top` blends of one size, or of all for size 0; for a top of 0, a few of each size. Then the count
 * of each status, and what missing parameters cost. CSV holds the blends alone, and caveats go to stderr. */
mx_code mx_summary_print(const char *results_path, int64_t size, size_t top, mx_output_format format,
                         mx_error *error);

#endif
