/* Batches that have come before their turn. Each run of consecutive rows costs the join a write to every
 * column, so they wait here, as far as memory allows, for those before them. A zeroed queue is empty. */
#ifndef MX_IO_RESULTS_STORE_ARRIVALS_H
#define MX_IO_RESULTS_STORE_ARRIVALS_H

#include "enumerate/schedule/batch.h"
#include "enumerate/schedule/ranges.h"

/* The batch for a range of positions, which a rank solved in so many seconds. */
typedef struct {
    const mx_layout *layout;
    mx_range positions;
    int rank;
    double seconds;
    mx_batch_contents batch;
} mx_arrival;

typedef struct {
    mx_bytes items; /* of mx_arrival *, by size and position */
    size_t count, bytes;
} mx_arrivals;

/* Copies it with its rows. It must have none for the shortlist. */
void mx_arrivals_hold(mx_arrivals *queue, const mx_arrival *arrival);

/* These remove one, for the caller to free: the first of all, or the one that continues another. Or NULL. */
mx_arrival *mx_arrivals_take_first(mx_arrivals *queue);
mx_arrival *mx_arrivals_take_next(mx_arrivals *queue, const mx_arrival *before);

void mx_arrivals_free(mx_arrivals *queue);

#endif
