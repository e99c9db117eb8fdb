/* The runs of a scaling study, sorted into series. */
#ifndef MX_IO_REPORT_PERFORMANCE_RUNS_H
#define MX_IO_REPORT_PERFORMANCE_RUNS_H

#include "core/base/error.h"
#include "core/record.h"

typedef struct {
    const char *path; /* the caller's */
    char *work;       /* equal for runs of one study with one solver and --keep */
    char *family;     /* equal if they differ in nothing but the solvent list */
    mx_method method;
    int ranks, solvents, max_size;
    uint64_t subsets; /* solved */
    double seconds;
    bool complete;
} mx_timed_run;

mx_code mx_timed_run_read(const char *path, mx_timed_run *run, mx_error *error);
void mx_timed_run_free(mx_timed_run *run);

typedef struct {
    const mx_timed_run *run;
    /* In subsets per second, against the first point, which is taken to have an efficiency of 1. */
    double speed_up, efficiency;
    int repeats; /* finished runs of the same work on as many ranks, this one included */
    double slowest_seconds;
} mx_scaling_point;

typedef struct {
    bool weak;
    int count;                /* at least 2 */
    mx_scaling_point *points; /* by ascending ranks; of repeats, the fastest */
} mx_scaling_series;

/* A strong series for each piece of work that ran on several rank counts; then a weak one for each family
 * whose other runs give every rank about the same work. Unfinished runs are left out. Returns how many. */
int mx_scaling_find_series(const mx_timed_run *runs, int count, mx_scaling_series **series);
void mx_scaling_free_series(mx_scaling_series *series, int count);

#endif
