/* Prints a results file to stdout: a ranking, the count of each status, and what missing parameters cost. It
 * may be partial. CSV holds the ranking alone, and caveats go to stderr. */
#ifndef MX_CLI_SUMMARY_H
#define MX_CLI_SUMMARY_H

#include "core/base/error.h"
#include "io/output/format/table.h"

enum { MX_DEFAULT_TOP = 10 };

typedef struct {
    int64_t size; /* 0 ranks all sizes together */
    size_t top;
    bool distinct;
    double min_gain;
} mx_ranking_request;

/* Without a request, as at the end of `run` and `merge`, the table ranks the distinct blends, and CSV and
 * JSON the best few of each size. */
mx_code mx_summary_print(const char *results_path, const mx_ranking_request *request, mx_output_format format,
                         mx_error *error);

#endif
