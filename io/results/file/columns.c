#include "io/results/file/columns.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

size_t mx_columns_block(const mx_layout *layout, uint64_t rows) {
    size_t most = rows ? MX_BLOCK_BYTES / layout->row_bytes + 1 : 0;
    return rows < most ? rows : most;
}

/* Enums are read as plain numbers, which also serves where an edit has lost their names. */
static hid_t value_type(const mx_column *column, bool writing) {
    const hid_t plain[] = {H5T_NATIVE_UINT64, H5T_NATIVE_INT, H5T_NATIVE_DOUBLE, H5T_NATIVE_INT8};
    if (!column->choices || !writing)
        return H5Tcopy(plain[column->type]);
    hid_t type = H5Tenum_create(H5T_NATIVE_INT8);
    for (int8_t value = 0; column->choices[value]; value++)
        H5Tenum_insert(type, column->choices[value], &value);
    return type;
}

typedef struct {
    char text[128];
} column_path;

static column_path path_of(const mx_columns *columns, int place) {
    column_path path;
    snprintf(path.text, sizeof path.text, "%s/%s", columns->group, columns->layout->columns[place].name);
    return path;
}

static hid_t create_dataset(const mx_columns *columns, int place, hid_t file) {
    const mx_column *column = &columns->layout->columns[place];
    int dimensions = column->width ? 2 : 1;
    hid_t space =
        H5Screate_simple(dimensions, (hsize_t[]){columns->rows, column->width},
                         (hsize_t[]){columns->growing ? H5S_UNLIMITED : columns->rows, column->width});
    hid_t properties = H5Pcreate(H5P_DATASET_CREATE), type = value_type(column, true);
    H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER);
    if (columns->growing)
        H5Pset_chunk(properties, dimensions,
                     (hsize_t[]){mx_columns_block(columns->layout, UINT64_MAX), column->width});
    hid_t dataset =
        H5Dcreate2(file, path_of(columns, place).text, type, space, H5P_DEFAULT, properties, H5P_DEFAULT);
    H5Tclose(type);
    H5Pclose(properties);
    H5Sclose(space);
    return dataset;
}

mx_columns mx_columns_create(mx_hdf *hdf, const char *parent, const mx_layout *layout, uint64_t rows) {
    mx_columns columns = {layout, .rows = rows == MX_GROWING ? 0 : rows, .growing = rows == MX_GROWING};
    snprintf(columns.group, sizeof columns.group, "%s/%s", parent, layout->name);
    mx_hdf_group(hdf, columns.group);
    for (int i = 0; i < layout->column_count && mx_hdf_is_well(hdf); i++) {
        columns.datasets[i] = create_dataset(&columns, i, hdf->file);
        mx_hdf_check(hdf, columns.datasets[i] >= 0, path_of(&columns, i).text, NULL);
    }
    return columns;
}

mx_columns mx_columns_open(mx_hdf *hdf, const char *parent, const mx_layout *layout) {
    mx_columns columns = {.layout = layout};
    snprintf(columns.group, sizeof columns.group, "%s/%s", parent, layout->name);
    for (int i = 0; i < layout->column_count && mx_hdf_is_well(hdf); i++) {
        column_path path = path_of(&columns, i);
        columns.datasets[i] = -1;
        if (layout->columns[i].optional && !mx_hdf_exists(hdf, path.text))
            continue;
        hid_t dataset = H5Dopen2(hdf->file, path.text, H5P_DEFAULT);
        uint64_t rows;
        mx_hdf_check(hdf, mx_hdf_shape(dataset, layout->columns[i].width, &rows), path.text, NULL);
        columns.rows = i == 0 ? rows : columns.rows;
        if (rows == columns.rows)
            columns.datasets[i] = dataset;
        else
            mx_hdf_check(hdf, layout->columns[i].optional, path.text, NULL);
    }
    return columns;
}

static void transfer(const mx_columns *columns, int place, mx_hdf *hdf, uint64_t first, size_t count,
                     void *values) {
    const mx_column *column = &columns->layout->columns[place];
    hid_t dataset = columns->datasets[place], type = value_type(column, hdf->writing);
    bool fits = !columns->growing || H5Dset_extent(dataset, (hsize_t[]){first + count, column->width}) >= 0;
    hsize_t shape[] = {count, column->width};
    hid_t memory = H5Screate_simple(column->width ? 2 : 1, shape, NULL), file = H5Dget_space(dataset);
    if (!fits || H5Sselect_hyperslab(file, H5S_SELECT_SET, (hsize_t[]){first, 0}, NULL, shape, NULL) < 0 ||
        (hdf->writing ? H5Dwrite(dataset, type, memory, file, H5P_DEFAULT, values)
                      : H5Dread(dataset, type, memory, file, H5P_DEFAULT, values)) < 0)
        mx_hdf_check(hdf, false, path_of(columns, place).text, NULL);
    H5Sclose(file);
    H5Sclose(memory);
    H5Tclose(type);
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

void mx_columns_write(mx_columns *columns, mx_hdf *hdf, uint64_t first, size_t count, const void *rows) {
    const mx_layout *layout = columns->layout;
    void *values = mx_reallocate(NULL, count, layout->row_bytes);
    for (int i = 0; i < layout->column_count && count > 0 && mx_hdf_is_well(hdf); i++) {
        const mx_column *column = &layout->columns[i];
        size_t bytes = mx_column_bytes(column);
        copy_values(values, bytes, mx_row_field(rows, column->offset), layout->row_bytes, bytes, count);
        for (size_t row = 0; column->from_origin && layout->space->origin != 0 && row < count; row++)
            ((double *)values)[row] += layout->space->origin;
        transfer(columns, i, hdf, first, count, values);
    }
    free(values);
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

size_t mx_columns_read(const mx_columns *columns, mx_hdf *hdf, uint64_t first, size_t count, bool whole,
                       void *rows) {
    const mx_layout *layout = columns->layout;
    size_t step = whole ? layout->row_bytes : sizeof(mx_score), sound = 0;
    void *values = mx_reallocate(NULL, count, step);
    for (int i = 0; i < layout->column_count && count > 0 && mx_hdf_is_well(hdf); i++) {
        const mx_column *column = &layout->columns[i];
        size_t bytes = mx_column_bytes(column);
        if (column->offset >= step)
            continue;
        if (columns->datasets[i] >= 0)
            transfer(columns, i, hdf, first, count, values);
        else
            memset(values, column->fallback, count * bytes);
        copy_values(mx_row_field(rows, column->offset), step, values, bytes, bytes, count);
    }
    free(values);
    if (mx_hdf_is_well(hdf))
        while (sound < count && mend_row(layout, whole, mx_row_field(rows, sound * step)))
            sound++;
    return sound;
}
