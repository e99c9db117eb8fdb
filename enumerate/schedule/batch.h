/* The outcome of a chunk as bytes: the rows worth storing, those for the shortlist, and a tally of all. */
#ifndef MX_ENUMERATE_SCHEDULE_BATCH_H
#define MX_ENUMERATE_SCHEDULE_BATCH_H

#include "core/base/bytes.h"
#include "enumerate/schedule/plan.h"

/* A batch should end once it is this large, which bounds the memory of every rank. */
enum { MX_BATCH_BYTES = 1 << 18 };

typedef struct {
    uint64_t status_counts[MX_STATUS_COUNT];
    uint64_t iterations, flagged; /* the solver adds to these and to the next */
    double shortlist_seconds;     /* spent on choosing its rows */
} mx_tally;

/* Which rows are worth storing: all of them without --keep, and failed ones always. */
typedef struct {
    mx_plan plan;
    double cutoff;  /* optimal rows must be no worse than this; NaN admits them all */
    bool shortlist; /* whether rows are wanted for that besides, down to the next cutoff */
    double shortlist_cutoff;
} mx_row_filter;

typedef struct {
    const mx_layout *layout;
    mx_row_filter filter;
    mx_tally tally;
    mx_packed_row *row; /* for the solver to fill, with room for a shortlist's last number */
    mx_bytes *bytes, shortlist;
    uint64_t checksum;
} mx_batch;

/* The bytes must be empty. */
mx_batch mx_batch_begin(const mx_layout *layout, mx_row_filter filter, mx_bytes *bytes);
/* Counts batch->row, and stores it if it passes the filter. */
void mx_batch_add(mx_batch *batch);
/* For a row that has just been added. */
void mx_batch_add_to_shortlist(mx_batch *batch, double last_number);
void mx_batch_end(mx_batch *batch);

typedef struct {
    mx_tally tally;
    size_t row_count, shortlist_count;
    const void *rows, *shortlist; /* within the bytes */
    uint64_t checksum;            /* the sum of those of the rows */
} mx_batch_contents;

mx_batch_contents mx_batch_read(const mx_layout *layout, const unsigned char *bytes, size_t byte_count);

#endif
