#include "io/results/file/columns.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/objective.h"

enum { ROWS_PER_HDF_CHUNK = 2 * MX_RESULTS_BLOCK };

typedef enum { COUNT, INTEGER, NUMBER, STATUS, SOLVER, FLAG } value_kind;
typedef enum { ONE, PER_SOLVENT } value_shape;

/* Optional columns are remarks on a row. A script that removes rows may well not know of them. */
static const struct {
    const char *name;
    value_kind kind;
    value_shape shape;
    bool optional;
} layout[MX_MAX_COLUMNS] = {
    [MX_COLUMN_INDEX] = {"index", COUNT, ONE, false},
    [MX_COLUMN_STATUS] = {"status", STATUS, ONE, false},
    [MX_COLUMN_OBJECTIVE] = {"objective", NUMBER, ONE, false},
    [MX_COLUMN_SOLVENTS] = {"solvents", INTEGER, PER_SOLVENT, false},
    [MX_COLUMN_BLEND] = {"blend", NUMBER, PER_SOLVENT, false},
    [MX_COLUMN_SOLVER] = {"solver", SOLVER, ONE, true},
    [MX_COLUMN_ITERATIONS] = {"iterations", INTEGER, ONE, true},
    [MX_COLUMN_BLEND_STABLE] = {"blend_stable", FLAG, ONE, true},
    [MX_COLUMN_SOLUTION_STABLE] = {"solution_stable", FLAG, ONE, true},
};

/* Enums are read as plain numbers, which also serves where an edit has lost their names. */
static hid_t value_type(value_kind kind, bool writing) {
    static const char *const booleans[] = {"FALSE", "TRUE", NULL}; /* h5py's spelling of bool */
    const hid_t plain[] = {H5T_NATIVE_UINT64, H5T_NATIVE_INT, H5T_NATIVE_DOUBLE};
    if (kind <= NUMBER || !writing)
        return H5Tcopy(kind <= NUMBER ? plain[kind] : H5T_NATIVE_INT8);
    const char *const *names = kind == STATUS   ? mx_status_names
                               : kind == SOLVER ? mx_solved_by_names
                                                : booleans;
    hid_t type = H5Tenum_create(H5T_NATIVE_INT8);
    for (int8_t value = 0; names[value]; value++)
        H5Tenum_insert(type, names[value], &value);
    return type;
}

static void add_column(mx_columns *columns, const char *name, int width, hid_t type) {
    mx_column *column = &columns->items[columns->count++];
    *column = (mx_column){.dataset = -1, .type = type, .width = (size_t)width};
    snprintf(column->path, sizeof column->path, "%s/%s", columns->group, name);
}

static void describe(mx_columns *columns, const char *parent, const mx_study *study, int size, bool writing) {
    *columns = (mx_columns){.study = study, .size = size};
    snprintf(columns->group, sizeof columns->group, "%s/size_%d", parent, size);
    for (int i = 0; i < MX_COLUMN_OWN; i++)
        add_column(columns, layout[i].name, layout[i].shape == ONE ? 0 : size,
                   value_type(layout[i].kind, writing));
    for (const mx_scalar_field *field = study->problem->scalars; field->name; field++)
        add_column(columns, field->name, 0, value_type(NUMBER, writing));
    columns->first_vector = columns->count;
    for (const mx_vector_field *field = study->problem->vectors; field->name; field++)
        add_column(columns, field->name, mx_components_count(study, size, field->components),
                   value_type(NUMBER, writing));
}

static void allocate_block(mx_columns *columns) {
    for (mx_column *column = columns->items; column < columns->items + columns->count && !column->values;
         column++)
        column->values =
            mx_allocate(MX_RESULTS_BLOCK * (column->width + !column->width), H5Tget_size(column->type));
}

static hid_t create_dataset(const mx_columns *columns, const mx_column *column, hid_t file) {
    int dimensions = column->width ? 2 : 1;
    hid_t space =
        H5Screate_simple(dimensions, (hsize_t[]){columns->rows, column->width},
                         (hsize_t[]){columns->growing ? H5S_UNLIMITED : columns->rows, column->width});
    hid_t properties = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER);
    if (columns->growing)
        H5Pset_chunk(properties, dimensions, (hsize_t[]){ROWS_PER_HDF_CHUNK, column->width});
    hid_t dataset = H5Dcreate2(file, column->path, column->type, space, H5P_DEFAULT, properties, H5P_DEFAULT);
    H5Pclose(properties);
    H5Sclose(space);
    return dataset;
}

void mx_columns_create(mx_columns *columns, mx_hdf *hdf, const char *parent, const mx_study *study, int size,
                       uint64_t rows) {
    describe(columns, parent, study, size, true);
    columns->growing = rows == MX_GROWING;
    columns->rows = columns->growing ? 0 : rows;
    mx_hdf_group(hdf, columns->group);
    for (int i = 0; i < columns->count && mx_hdf_is_well(hdf); i++) {
        mx_column *column = &columns->items[i];
        column->dataset = create_dataset(columns, column, hdf->file);
        mx_hdf_check(hdf, column->dataset >= 0, column->path, NULL);
    }
}

void mx_columns_open(mx_columns *columns, mx_hdf *hdf, const char *parent, const mx_study *study, int size) {
    describe(columns, parent, study, size, false);
    for (int i = 0; i < columns->count && mx_hdf_is_well(hdf); i++) {
        mx_column *column = &columns->items[i];
        if (layout[i].optional && !mx_hdf_exists(hdf, column->path))
            continue;
        hid_t dataset = H5Dopen2(hdf->file, column->path, H5P_DEFAULT);
        uint64_t rows;
        mx_hdf_check(hdf, mx_hdf_shape(dataset, column->width, &rows), column->path, NULL);
        if (i == MX_COLUMN_INDEX)
            columns->rows = rows;
        if (rows == columns->rows)
            column->dataset = dataset;
        else
            mx_hdf_check(hdf, layout[i].optional, column->path, NULL);
    }
}

void mx_columns_free(mx_columns *columns) {
    for (int i = 0; i < columns->count; i++) {
        H5Tclose(columns->items[i].type);
        free(columns->items[i].values);
    }
    columns->count = 0;
}

static bool transfer(const mx_column *column, bool writing, uint64_t first, size_t rows) {
    hsize_t shape[] = {rows, column->width};
    hid_t memory = H5Screate_simple(column->width ? 2 : 1, shape, NULL), file = H5Dget_space(column->dataset);
    herr_t outcome = H5Sselect_hyperslab(file, H5S_SELECT_SET, (hsize_t[]){first, 0}, NULL, shape, NULL);
    if (outcome >= 0)
        outcome = writing ? H5Dwrite(column->dataset, column->type, memory, file, H5P_DEFAULT, column->values)
                          : H5Dread(column->dataset, column->type, memory, file, H5P_DEFAULT, column->values);
    H5Sclose(file);
    H5Sclose(memory);
    return outcome >= 0;
}

void mx_columns_transfer(mx_columns *columns, mx_hdf *hdf, int column_count, uint64_t first, size_t rows) {
    allocate_block(columns);
    if (columns->growing)
        columns->rows = first + rows;
    for (int i = 0; i < column_count && mx_hdf_is_well(hdf); i++) {
        const mx_column *column = &columns->items[i];
        if (column->dataset < 0)
            continue;
        bool fits = !columns->growing ||
                    H5Dset_extent(column->dataset, (hsize_t[]){columns->rows, column->width}) >= 0;
        mx_hdf_check(hdf, fits && transfer(column, hdf->writing, first, rows), column->path, NULL);
    }
}

static double *numbers_at(const mx_columns *columns, int name, size_t place) {
    const mx_column *column = &columns->items[name];
    return (double *)column->values + place * (column->width + !column->width);
}

static int *integers_at(const mx_columns *columns, mx_column_name name, size_t place) {
    const mx_column *column = &columns->items[name];
    return (int *)column->values + place * (column->width + !column->width);
}

static uint8_t *byte_at(const mx_columns *columns, mx_column_name name, size_t place) {
    return (uint8_t *)columns->items[name].values + place;
}

static uint64_t *index_at(const mx_columns *columns, size_t place) {
    return (uint64_t *)columns->items[MX_COLUMN_INDEX].values + place;
}

void mx_columns_put(mx_columns *columns, size_t place, const mx_record *record) {
    allocate_block(columns);
    size_t size = (size_t)columns->size;
    *index_at(columns, place) = record->index;
    *byte_at(columns, MX_COLUMN_STATUS, place) = (uint8_t)record->status;
    *byte_at(columns, MX_COLUMN_SOLVER, place) = (uint8_t)record->solved_by;
    *byte_at(columns, MX_COLUMN_BLEND_STABLE, place) = record->blend_stable;
    *byte_at(columns, MX_COLUMN_SOLUTION_STABLE, place) = record->solution_stable;
    *integers_at(columns, MX_COLUMN_ITERATIONS, place) = record->iterations;
    *numbers_at(columns, MX_COLUMN_OBJECTIVE, place) = mx_objective_state(columns->study, record->objective);
    memcpy(integers_at(columns, MX_COLUMN_SOLVENTS, place), record->solvents, size * sizeof(int));
    memcpy(numbers_at(columns, MX_COLUMN_BLEND, place), record->blend, size * sizeof(double));
    for (int i = MX_COLUMN_OWN; i < columns->first_vector; i++)
        *numbers_at(columns, i, place) = record->scalars[i - MX_COLUMN_OWN];
    for (int i = columns->first_vector; i < columns->count; i++)
        memcpy(numbers_at(columns, i, place), record->vectors[i - columns->first_vector],
               columns->items[i].width * sizeof(double));
}

static void get_scalars(const mx_columns *columns, size_t place, mx_record *record) {
    for (int i = MX_COLUMN_OWN; i < columns->first_vector; i++)
        record->scalars[i - MX_COLUMN_OWN] = *numbers_at(columns, i, place);
}

static double get_objective(const mx_columns *columns, size_t place) {
    const mx_study *study = columns->study;
    double stated = *numbers_at(columns, MX_COLUMN_OBJECTIVE, place);
    if (study->origin == 0)
        return stated;
    mx_record record;
    get_scalars(columns, place, &record);
    return mx_objective_restore(study, stated, study->problem->exact_objective(study, &record));
}

bool mx_columns_get_score(const mx_columns *columns, size_t place, mx_score *score) {
    uint8_t status = *byte_at(columns, MX_COLUMN_STATUS, place);
    double objective = get_objective(columns, place);
    if (status == MX_STATUS_OPTIMAL && !isfinite(objective))
        status = MX_STATUS_FAILED;
    *score = (mx_score){*index_at(columns, place), status == MX_STATUS_OPTIMAL ? objective : (double)NAN,
                        (mx_status)status};
    return status < MX_STATUS_COUNT;
}

/* Without its column, a flag says what the study guarantees. */
static bool get_stability(const mx_columns *columns, mx_column_name name, size_t place) {
    if (columns->items[name].dataset >= 0)
        return *byte_at(columns, name, place) != 0;
    if (columns->study->problem->liquids_coexist)
        return name == MX_COLUMN_SOLUTION_STABLE;
    return columns->study->miscibility == MX_MISCIBILITY_STABLE;
}

static void get_point(const mx_columns *columns, size_t place, mx_record *record) {
    record->blend_stable = get_stability(columns, MX_COLUMN_BLEND_STABLE, place);
    record->solution_stable = get_stability(columns, MX_COLUMN_SOLUTION_STABLE, place);
    memcpy(record->blend, numbers_at(columns, MX_COLUMN_BLEND, place), (size_t)record->size * sizeof(double));
    get_scalars(columns, place, record);
    for (int i = columns->first_vector; i < columns->count; i++)
        memcpy(record->vectors[i - columns->first_vector], numbers_at(columns, i, place),
               columns->items[i].width * sizeof(double));
}

bool mx_columns_get(const mx_columns *columns, size_t place, mx_record *record) {
    mx_score score;
    bool valid = mx_columns_get_score(columns, place, &score);
    const int *solvents = integers_at(columns, MX_COLUMN_SOLVENTS, place);
    memset(record->solvents, 0, sizeof record->solvents);
    for (int i = 0; i < columns->size; i++) {
        valid &= solvents[i] > (i ? solvents[i - 1] : -1) && solvents[i] < columns->study->solvent_count;
        record->solvents[i] = solvents[i];
    }
    record->index = score.index;
    record->size = columns->size;
    mx_record_reset(record, score.status);
    record->objective = score.objective;
    record->solved_by = *byte_at(columns, MX_COLUMN_SOLVER, place) ? MX_SOLVED_BY_IPOPT : MX_SOLVED_BY_NATIVE;
    record->iterations = *integers_at(columns, MX_COLUMN_ITERATIONS, place);
    if (score.status == MX_STATUS_OPTIMAL)
        get_point(columns, place, record);
    return valid;
}
