/* The datasets of /size_N, and a block of their rows in memory. */
#ifndef MX_IO_RESULTS_FILE_COLUMNS_H
#define MX_IO_RESULTS_FILE_COLUMNS_H

#include "core/problem.h"
#include "io/results/file/hdf.h"
#include "io/results/file/reader.h"

typedef enum {
    MX_COLUMN_INDEX,
    MX_COLUMN_STATUS,
    MX_COLUMN_OBJECTIVE,
    MX_SCORE_COLUMNS,
    MX_COLUMN_SOLVENTS = MX_SCORE_COLUMNS,
    MX_COLUMN_BLEND,
    MX_COLUMN_SOLVER,
    MX_COLUMN_ITERATIONS,
    MX_COLUMN_BLEND_STABLE,
    MX_COLUMN_SOLUTION_STABLE,
    MX_COLUMN_OWN, /* the problem's scalars, then its vectors */
    MX_MAX_COLUMNS = MX_COLUMN_OWN + MX_MAX_SCALARS + MX_MAX_VECTORS
} mx_column_name;

typedef struct {
    char path[64];
    hid_t dataset; /* negative if the file lacks it */
    hid_t type;    /* of the values in memory */
    size_t width;  /* 0 for one dimension */
    void *values;  /* MX_RESULTS_BLOCK rows, allocated on first use */
} mx_column;

typedef struct {
    const mx_study *study;
    char group[24];
    int size, count, first_vector;
    uint64_t rows;
    bool growing;
    mx_column items[MX_MAX_COLUMNS];
} mx_columns;

#define MX_GROWING UINT64_MAX

/* How many of so many rows are in the block that starts at `first`. */
static inline size_t mx_results_block_at(uint64_t first, uint64_t rows) {
    return rows - first < MX_RESULTS_BLOCK ? rows - first : MX_RESULTS_BLOCK;
}

/* The parent is the group that holds size_N, or "". With a fixed number of rows, or MX_GROWING. */
void mx_columns_create(mx_columns *columns, mx_hdf *hdf, const char *parent, const mx_study *study, int size,
                       uint64_t rows);
void mx_columns_open(mx_columns *columns, mx_hdf *hdf, const char *parent, const mx_study *study, int size);
/* Frees the block. The datasets close with their file. */
void mx_columns_free(mx_columns *columns);

/* Between the file and the start of the block, for the first column_count columns. */
void mx_columns_transfer(mx_columns *columns, mx_hdf *hdf, int column_count, uint64_t first, size_t rows);

/* How many columns a score needs. The scalars give an objective the digits that it loses near its origin. */
static inline int mx_columns_of_score(const mx_columns *columns) {
    return columns->study->origin == 0 ? MX_SCORE_COLUMNS : columns->first_vector;
}

void mx_columns_put(mx_columns *columns, size_t place, const mx_record *record);
/* False if the row cannot be one of this study's. */
bool mx_columns_get_score(const mx_columns *columns, size_t place, mx_score *score);
bool mx_columns_get(const mx_columns *columns, size_t place, mx_record *record);

#endif
