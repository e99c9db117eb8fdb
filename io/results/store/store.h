/* Where a run's results go as they arrive: into parts, one per checkpoint, and at the end into one file. */
#ifndef MX_IO_RESULTS_STORE_STORE_H
#define MX_IO_RESULTS_STORE_STORE_H

#include "io/results/store/arrivals.h"
#include "io/results/store/collection.h"

/* Joining this many rows takes a second or two. */
enum { MX_MOST_ROWS_TO_JOIN_ON_STOP = 4000000 };

typedef struct {
    const char *output;
    bool resume, force; /* with both, the run is resumed if it can be */
    double checkpoint_seconds;
    uint64_t most_rows_to_join; /* on a stop; beyond that the output is a preview, and the parts stay */
    mx_plan plan;
    mx_refiner refine; /* needed only with MX_METHOD_SCREEN */
    int rank_count;
    char mpi_version[64];
    double started;            /* on mx_clock_seconds */
    bool (*interrupted)(void); /* whether a signal has come; may be NULL */
    FILE *notes;               /* may be NULL */
} mx_store_settings;

typedef struct mx_store mx_store;

/* Locks the output and takes up what is to be resumed. The space and the strings must outlive the store. */
mx_code mx_store_open(const mx_space *space, const mx_store_settings *settings, mx_store **store,
                      mx_error *error);
void mx_store_close(mx_store *store); /* NULL is allowed */

/* Whether the output was already finished. If so, there is nothing to do but close. */
bool mx_store_is_finished(const mx_store *store);

/* Of all that has been saved. */
const mx_run_facts *mx_store_facts(const mx_store *store);

/* The rows of a size that are still of use. */
mx_row_filter mx_store_filter(const mx_store *store, int size);

/* After a failure here or in a checkpoint, the store can only be closed. */
mx_code mx_store_add(mx_store *store, const mx_arrival *arrival, mx_error *error);

/* Makes a checkpoint if one is due, as it is at once after a signal. */
mx_code mx_store_tick(mx_store *store, mx_error *error);

/* Writes the result, or else a partial result and gives MX_STOPPED_EARLY. *path says where, until closing. */
mx_code mx_store_finish(mx_store *store, const char **path, mx_error *error);

#endif
