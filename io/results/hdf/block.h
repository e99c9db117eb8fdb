/* Rows in memory as a file holds them: column by column, with stated objectives. So they pass from one file
 * to another without being taken apart. A zeroed block is empty. */
#ifndef MX_IO_RESULTS_HDF_BLOCK_H
#define MX_IO_RESULTS_HDF_BLOCK_H

#include "core/base/bytes.h"
#include "enumerate/rows/space.h"

typedef struct {
    const mx_layout *layout;
    size_t count, row_bytes; /* the second is the layout's, or a score's */
    mx_bytes values;
} mx_block;

/* Makes room for so many rows, or if not `whole` for their scores. Those need a space whose origin is 0. */
void mx_block_shape(mx_block *block, const mx_layout *layout, size_t count, bool whole);
void mx_block_free(mx_block *block);

static inline void *mx_block_value(const mx_block *block, const mx_column *column, size_t row) {
    return block->values.data + block->count * column->offset + row * mx_column_bytes(column);
}

void mx_block_set(mx_block *block, size_t first, size_t count, const void *rows);
/* Fills packed rows or scores. Returns how many come before the first that cannot be one of the layout's. */
size_t mx_block_get(const mx_block *block, size_t first, size_t count, void *rows);

#endif
