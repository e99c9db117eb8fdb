/* One HTML page on a results file. It fetches nothing, and its size does not grow with the rows. */
#ifndef MX_IO_REPORT_REPORT_H
#define MX_IO_REPORT_REPORT_H

#include "enumerate/search/series.h"
#include "io/output/results/overview.h"
#include "io/report/performance/runs.h"

typedef struct {
    mx_table *verdicts; /* on the first ones, or NULL if there are none; writing the page frees it */
    int count, confirmed_count;
} mx_report_claims;

typedef struct {
    const mx_overview *overview;
    mx_report_claims claims;
    const mx_timed_run *runs; /* two or more give the scaling section */
    int run_count;
} mx_report;

/* Fails only if rows cannot be read. The caller checks the stream. */
mx_code mx_report_write(const mx_report *report, FILE *out, mx_error *error);

/* The shorter page on the file of a search. */
void mx_report_write_search(const mx_study *study, const mx_series *series, const char *path,
                            const mx_report_claims *claims, FILE *out);

#endif
