#include "io/results/hdf/columns.h"

#include <stdio.h>
#include <string.h>

size_t mx_columns_block(const mx_layout *layout, uint64_t rows) {
    size_t most = rows ? MX_BLOCK_BYTES / layout->row_bytes + 1 : 0;
    return rows < most ? rows : most;
}

/* So the last chunk of a whole size is not mostly empty. */
size_t mx_columns_chunk(const mx_layout *layout) {
    uint64_t chunks = (layout->count - 1) / mx_columns_block(layout, UINT64_MAX) + 1;
    return (layout->count - 1) / chunks + 1;
}

static hid_t plain_type(const mx_column *column) {
    const hid_t plain[] = {H5T_NATIVE_UINT64, H5T_NATIVE_INT, H5T_NATIVE_DOUBLE, H5T_NATIVE_INT8};
    return H5Tcopy(plain[column->type]);
}

static hid_t stored_type(const mx_column *column) {
    if (!column->choices)
        return plain_type(column);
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
    hid_t properties = H5Pcreate(H5P_DATASET_CREATE), type = stored_type(column);
    H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER);
    if (columns->growing)
        H5Pset_chunk(properties, dimensions, (hsize_t[]){mx_columns_chunk(columns->layout), column->width});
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

/* An enum keeps the file's type, since HDF5 clears a megabyte for every conversion. An edit may have made it
 * plain numbers. */
static hid_t memory_type(const mx_column *column, hid_t dataset) {
    if (column->choices) {
        hid_t type = H5Dget_type(dataset);
        if (H5Tget_class(type) == H5T_ENUM && H5Tget_size(type) == 1)
            return type;
        H5Tclose(type);
    }
    return plain_type(column);
}

static void transfer(const mx_columns *columns, int place, mx_hdf *hdf, uint64_t first, size_t count,
                     void *values) {
    const mx_column *column = &columns->layout->columns[place];
    hid_t dataset = columns->datasets[place], type = memory_type(column, dataset);
    bool fits = !columns->growing || first + count <= columns->rows ||
                H5Dset_extent(dataset, (hsize_t[]){first + count, column->width}) >= 0;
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

void mx_columns_write_block(mx_columns *columns, mx_hdf *hdf, uint64_t first, const mx_block *block,
                            mx_range rows) {
    for (int i = 0; i < columns->layout->column_count && rows.begin < rows.end && mx_hdf_is_well(hdf); i++)
        transfer(columns, i, hdf, first, rows.end - rows.begin,
                 mx_block_value(block, &columns->layout->columns[i], rows.begin));
    if (first + rows.end - rows.begin > columns->rows)
        columns->rows = first + rows.end - rows.begin;
}

void mx_columns_rewrite(mx_columns *columns, mx_hdf *hdf, uint64_t place, const mx_packed_row *old,
                        const mx_packed_row *row) {
    mx_block block = {0};
    mx_block_shape(&block, columns->layout, 1, true);
    mx_block_set(&block, 0, 1, row);
    for (int i = 0; i < columns->layout->column_count && mx_hdf_is_well(hdf); i++) {
        const mx_column *column = &columns->layout->columns[i];
        if (memcmp(mx_row_field(old, column->offset), mx_row_field(row, column->offset),
                   mx_column_bytes(column)) != 0)
            transfer(columns, i, hdf, place, 1, mx_block_value(&block, column, 0));
    }
    mx_block_free(&block);
}

void mx_columns_write(mx_columns *columns, mx_hdf *hdf, uint64_t first, size_t count, const void *rows) {
    mx_block block = {0};
    mx_block_shape(&block, columns->layout, count, true);
    mx_block_set(&block, 0, count, rows);
    mx_columns_write_block(columns, hdf, first, &block, (mx_range){0, count});
    mx_block_free(&block);
}

static void read_run(const mx_columns *columns, mx_hdf *hdf, uint64_t place, mx_block *block, mx_range rows) {
    for (int i = 0; i < columns->layout->column_count && rows.begin < rows.end && mx_hdf_is_well(hdf); i++) {
        const mx_column *column = &columns->layout->columns[i];
        if (column->offset >= block->row_bytes)
            continue;
        void *values = mx_block_value(block, column, rows.begin);
        if (columns->datasets[i] >= 0)
            transfer(columns, i, hdf, place, rows.end - rows.begin, values);
        else
            memset(values, column->fallback, (rows.end - rows.begin) * mx_column_bytes(column));
    }
}

void mx_columns_read_block(const mx_columns *columns, mx_hdf *hdf, uint64_t first, mx_block *block) {
    const mx_range *run = columns->filled ? columns->filled->items : &(mx_range){0, UINT64_MAX};
    for (uint64_t done = 0, skipped = first; done < block->count; run++) {
        uint64_t length = run->end - run->begin;
        if (skipped >= length) {
            skipped -= length;
            continue;
        }
        uint64_t count = length - skipped < block->count - done ? length - skipped : block->count - done;
        read_run(columns, hdf, run->begin + skipped, block, (mx_range){done, done + count});
        done += count;
        skipped = 0;
    }
}

size_t mx_columns_read(const mx_columns *columns, mx_hdf *hdf, uint64_t first, size_t count, bool whole,
                       void *rows) {
    mx_block block = {0};
    mx_block_shape(&block, columns->layout, count, whole);
    mx_columns_read_block(columns, hdf, first, &block);
    size_t sound = mx_hdf_is_well(hdf) ? mx_block_get(&block, 0, count, rows) : 0;
    mx_block_free(&block);
    return sound;
}
