/* One HTML page on a results file. It fetches nothing, and its size does not grow with the rows. */
#ifndef MX_IO_REPORT_REPORT_H
#define MX_IO_REPORT_REPORT_H

#include "io/output/overview.h"
#include "io/report/runs.h"

typedef struct {
    const mx_overview *overview;
    mx_table *verdicts; /* on the first claims, or NULL if there are none; writing the page frees it */
    int claim_count, confirmed_count;
    const mx_timed_run *runs; /* two or more give the scaling section */
    int run_count;
} mx_report;

/* Fails only if rows cannot be read. The caller checks the stream. */
mx_code mx_report_write(const mx_report *report, FILE *out, mx_error *error);

#endif
