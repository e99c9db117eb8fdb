/* Progress on stderr: a bar on a terminal, and plain lines, ever rarer, in a log. */
#ifndef MX_MPI_DISPATCH_PROGRESS_H
#define MX_MPI_DISPATCH_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const char *activity, *noun; /* NULL for silence */
    uint64_t done;               /* the caller keeps this up to date */
    uint64_t done_before, total;
    double started, next_update;
    bool on_terminal;

    char *(*describe)(void *context); /* if set, gives a new string in place of the counts */
    void *context;
} mx_progress;

mx_progress mx_progress_begin(const char *activity, uint64_t done, uint64_t total);
/* Prints if it is time to. `now` is a reading of mx_clock_seconds. */
void mx_progress_update(mx_progress *progress, double now);
void mx_progress_end(const mx_progress *progress);

#endif
