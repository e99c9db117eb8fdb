#include "io/results/hdf/block.h"

#include <math.h>
#include <string.h>

void mx_block_shape(mx_block *block, const mx_layout *layout, size_t count, bool whole) {
    block->layout = layout;
    block->count = count;
    block->row_bytes = whole ? layout->row_bytes : sizeof(mx_score);
    block->values.size = 0;
    mx_bytes_extend(&block->values, count * block->row_bytes);
}

void mx_block_free(mx_block *block) {
    mx_bytes_free(&block->values);
}

/* Values of so many bytes, between a column and rows. Copies of a fixed length need no call. */
static void copy_values(unsigned char *to, size_t to_step, const unsigned char *from, size_t from_step,
                        size_t bytes, size_t count) {
    for (size_t part = 0; part + 8 <= bytes; part += 8)
        for (size_t i = 0; i < count; i++)
            memcpy(to + i * to_step + part, from + i * from_step + part, 8);
    for (size_t i = 0; bytes & 4 && i < count; i++)
        memcpy(to + i * to_step + (bytes & ~7UL), from + i * from_step + (bytes & ~7UL), 4);
    for (size_t part = bytes & ~3UL; part < bytes; part++)
        for (size_t i = 0; i < count; i++)
            to[i * to_step + part] = from[i * from_step + part];
}

void mx_block_set(mx_block *block, size_t first, size_t count, const void *rows) {
    const mx_layout *layout = block->layout;
    for (int i = 0; i < layout->column_count && count > 0; i++) {
        const mx_column *column = &layout->columns[i];
        size_t bytes = mx_column_bytes(column);
        void *values = mx_block_value(block, column, first);
        copy_values(values, bytes, mx_row_field(rows, column->offset), layout->row_bytes, bytes, count);
        for (size_t row = 0; column->from_origin && layout->space->origin != 0 && row < count; row++)
            ((double *)values)[row] += layout->space->origin;
    }
}

/* Leaves a row as its status says that it is, whatever an edit has done. False if it is impossible. */
static bool mend_field(const mx_column *column, bool optimal, void *field) {
    const int *integers = field;
    if (column->of_point && !optimal && column->type == MX_COLUMN_NUMBER) {
        for (size_t i = 0; i < column->width + !column->width; i++)
            ((double *)field)[i] = NAN;
    } else if (column->of_point && !optimal) {
        memset(field, 0, mx_column_bytes(column));
    } else if (column->choices && !column->choices[2]) {
        *(uint8_t *)field = *(uint8_t *)field != 0;
    }
    for (size_t i = 0; column->ascending_below && i < column->width; i++)
        if (integers[i] <= (i ? integers[i - 1] : -1) || integers[i] >= column->ascending_below)
            return false;
    return true;
}

/* The exact objective counts only if it is stated as this very value, which after an edit it is not. */
static void subtract_origin(const mx_layout *layout, mx_packed_row *row) {
    const mx_space *space = layout->space;
    double stated = row->objective, exact = space->exact_objective(layout, row);
    for (const mx_column *column = layout->columns; column < layout->columns + layout->column_count; column++)
        if (column->from_origin)
            *(double *)mx_row_field(row, column->offset) -= space->origin;
    if (space->origin + exact == stated)
        row->objective = exact;
}

static bool mend_row(const mx_layout *layout, bool whole, mx_packed_row *row) {
    if (row->status >= MX_STATUS_COUNT || !layout->space->status_names[row->status] ||
        row->index >= layout->count)
        return false;
    if (row->status == MX_STATUS_OPTIMAL && !isfinite(row->objective))
        row->status = MX_STATUS_FAILED;
    bool optimal = row->status == MX_STATUS_OPTIMAL, possible = true;
    row->objective = optimal ? row->objective : (double)NAN;
    for (int i = 2; whole && i < layout->column_count; i++)
        possible &= mend_field(&layout->columns[i], optimal, mx_row_field(row, layout->columns[i].offset));
    if (optimal && possible && layout->space->origin != 0)
        subtract_origin(layout, row);
    return possible;
}

size_t mx_block_get(const mx_block *block, size_t first, size_t count, void *rows) {
    const mx_layout *layout = block->layout;
    size_t step = block->row_bytes, sound = 0;
    for (int i = 0; i < layout->column_count && count > 0; i++) {
        const mx_column *column = &layout->columns[i];
        size_t bytes = mx_column_bytes(column);
        if (column->offset < step)
            copy_values(mx_row_field(rows, column->offset), step, mx_block_value(block, column, first), bytes,
                        bytes, count);
    }
    while (sound < count && mend_row(layout, step == layout->row_bytes, mx_row_field(rows, sound * step)))
        sound++;
    return sound;
}
