/* What a run enumerates, as data: a study's subsets, for one. Batches, checkpoints, shards, --keep and the
 * store know only this. Rows come in sizes, each with indices from 0 and a layout of its own. */
#ifndef MX_ENUMERATE_ROWS_SPACE_H
#define MX_ENUMERATE_ROWS_SPACE_H

#include <stddef.h>

#include "core/record.h"

typedef struct {
    uint64_t index;
    double objective; /* from the space's origin; NaN unless optimal */
    uint8_t status;
} mx_score;

/* A score, followed by the other columns at their offsets. */
typedef mx_score mx_packed_row;

/* Of uint64_t, int, double and uint8_t. */
typedef enum { MX_COLUMN_INDEX, MX_COLUMN_INTEGER, MX_COLUMN_NUMBER, MX_COLUMN_CHOICE } mx_column_type;

/* A row's checksum takes its columns in order. Released files fix the exceptions: a column may be left out,
 * share a word with the flag after it, or wait until the end and alternate its values with others'. */
typedef enum { MX_SUM_PLAIN, MX_SUM_NONE, MX_SUM_WITH_NEXT, MX_SUM_ALTERNATING } mx_summing;

typedef struct {
    const char *name;
    mx_column_type type;
    size_t width;               /* 0 for one value */
    const char *const *choices; /* ended by NULL */
    bool of_point;              /* NaN or 0 unless the row is optimal */
    bool from_origin;           /* a number that files state with the origin added */
    int ascending_below;        /* if not 0, its integers ascend and are below this */
    bool optional;              /* a file may lack it, and its bytes are then `fallback` */
    uint8_t fallback;
    mx_summing summing;
    size_t field;  /* its offset in a structure of the space's maker */
    size_t offset; /* in a packed row; set by mx_layout_add */
} mx_column;

extern const char *const mx_flag_choices[];
extern const mx_column mx_objective_column;

enum { MX_MAX_COLUMNS = 32, MX_MAX_ANNEXES = 3 };

typedef struct mx_space mx_space;

typedef struct {
    const mx_space *space;
    int size;
    char name[16];    /* of its group in a file */
    uint64_t count;   /* of indices; 0 for a size that the space lacks */
    size_t row_bytes; /* a multiple of 8 */
    int column_count;
    mx_column columns[MX_MAX_COLUMNS]; /* the index and the status come first */
} mx_layout;

/* Data that a results file holds besides: `count` texts of `length` bytes each, or bytes if that is 0. */
typedef struct {
    const char *path;
    size_t count, length;
    void *data;
} mx_annex;

struct mx_space {
    const char *kind; /* "study": a file holds the identity under this name */
    const char *noun; /* "subsets" */
    char *identity;   /* a text that fixes every row */
    int format_version;
    mx_annex annexes[MX_MAX_ANNEXES];
    const mx_study *study; /* if it is made from one; only for code about studies */

    bool minimize;
    double origin;
    /* Where that is not 0: an optimal row's objective from its other columns, with every digit. */
    double (*exact_objective)(const mx_layout *layout, const mx_packed_row *row);

    /* Ended by NULL. MX_STATUS_OPTIMAL and MX_STATUS_FAILED mean the same in every space. */
    const char *status_names[MX_STATUS_COUNT + 1];
    const char *flagged_name; /* of the count of rows that the solver flags: "ipopt_failures" */

    int min_size, max_size;
    uint64_t grain; /* rows are best solved in runs of this many, which begin at its multiples */
    mx_layout layouts[MX_MAX_SIZE + 1];

    /* With --keep, the solver may offer rows for a second list of the best, which has this name. NULL for
     * none. Their layouts are those above, and one last number that is not summed. */
    const char *shortlist;
    mx_layout shortlist_layouts[MX_MAX_SIZE + 1];
};

/* A space is made by mx_allocate. This frees it with its identity and its annexes' data. NULL is allowed. */
void mx_space_free(mx_space *space);

/* Sizes are added in ascending order. The caller adds the other columns, mx_objective_column among them. */
mx_layout *mx_space_add_size(mx_space *space, int size, const char *name, uint64_t count);
/* Returns the column's offset. */
size_t mx_layout_add(mx_layout *layout, mx_column column);

/* As mx_study_prefers. */
bool mx_space_prefers(const mx_space *space, double a, double b);

static inline size_t mx_column_bytes(const mx_column *column) {
    static const size_t sizes[] = {sizeof(uint64_t), sizeof(int), sizeof(double), sizeof(uint8_t)};
    return sizes[column->type] * (column->width + !column->width);
}

static inline void *mx_row_field(const mx_packed_row *row, size_t offset) {
    return (unsigned char *)row + offset;
}

/* In an array of packed rows. */
static inline mx_packed_row *mx_row_at(const mx_layout *layout, const void *rows, size_t place) {
    return mx_row_field(rows, place * layout->row_bytes);
}

/* Of a row with a shortlist's layout. */
static inline double *mx_row_last_number(const mx_layout *layout, const mx_packed_row *row) {
    return mx_row_field(row, layout->columns[layout->column_count - 1].offset);
}

#endif
