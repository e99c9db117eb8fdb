/* The datasets that hold the rows of one size. */
#ifndef MX_IO_RESULTS_HDF_COLUMNS_H
#define MX_IO_RESULTS_HDF_COLUMNS_H

#include "enumerate/schedule/ranges.h"
#include "io/results/hdf/block.h"
#include "io/results/hdf/hdf.h"

/* They close with their file. */
typedef struct {
    const mx_layout *layout;
    char group[48];
    uint64_t rows;
    bool growing;
    const mx_ranges *filled;        /* in a part with gaps, the places of its rows; otherwise NULL */
    hid_t datasets[MX_MAX_COLUMNS]; /* negative where the file lacks one */
} mx_columns;

#define MX_GROWING UINT64_MAX

/* How many of so many rows to move at once: the fewest that exceed these bytes. */
enum { MX_BLOCK_BYTES = 1 << 19 };
size_t mx_columns_block(const mx_layout *layout, uint64_t rows);
/* The rows by which a dataset grows: at most a block. */
size_t mx_columns_chunk(const mx_layout *layout);

/* The parent is the group that holds the layout's, or "". With a fixed number of rows, or MX_GROWING. */
mx_columns mx_columns_create(mx_hdf *hdf, const char *parent, const mx_layout *layout, uint64_t rows);
mx_columns mx_columns_open(mx_hdf *hdf, const char *parent, const mx_layout *layout);

void mx_columns_write(mx_columns *columns, mx_hdf *hdf, uint64_t first, size_t count, const void *rows);
/* Some rows of a block, of which the first goes to `first`. */
void mx_columns_write_block(mx_columns *columns, mx_hdf *hdf, uint64_t first, const mx_block *block,
                            mx_range rows);
/* Replaces a row that has been written. */
void mx_columns_rewrite(mx_columns *columns, mx_hdf *hdf, uint64_t place, const mx_packed_row *old,
                        const mx_packed_row *row);

/* Fills a block that has been given its shape. */
void mx_columns_read_block(const mx_columns *columns, mx_hdf *hdf, uint64_t first, mx_block *block);
/* The same into rows or scores, with the outcome of mx_block_get. */
size_t mx_columns_read(const mx_columns *columns, mx_hdf *hdf, uint64_t first, size_t count, bool whole,
                       void *rows);

#endif
