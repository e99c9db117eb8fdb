/* What `run` and `merge` print when they end. */
#ifndef MX_CLI_SUMMARY_H
#define MX_CLI_SUMMARY_H

#include "core/error.h"
#include "io/output/table.h"

/* Prints to stdout the best blends of each size, the count of each status, and the missing parameters with
 * the solvents and subsets that they cost. The results may be partial. */
mx_code mx_summary_print(const char *results_path, mx_output_format format, mx_error *error);

#endif
