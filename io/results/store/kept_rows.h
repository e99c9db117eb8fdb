/* Which rows of one size go into a results file, and in which place. */
#ifndef MX_IO_RESULTS_STORE_KEPT_ROWS_H
#define MX_IO_RESULTS_STORE_KEPT_ROWS_H

#include "io/results/store/collection.h"

enum { MX_PREVIEW_ROWS = 100 };

typedef struct {
    mx_share share;
    mx_ranges positions;
    uint64_t *first_rows; /* of each range */
    uint64_t row_count;
    const mx_row_list *leaders, *refined;
} mx_kept_rows;

/* The collection's leaders must be sorted. `refined` is what has become of them, or an empty list. */
mx_kept_rows mx_kept_rows_create(const mx_collection *collection, mx_assembly_kind kind,
                                 const mx_row_list *refined);
void mx_kept_rows_free(mx_kept_rows *selection);

/* False if the index is not selected. */
bool mx_kept_rows_row(const mx_kept_rows *selection, uint64_t index, uint64_t *row);

/* The refined row of the same index, or else the stored one, of which only the score is read. */
const mx_packed_row *mx_kept_rows_latest(const mx_kept_rows *selection, const mx_packed_row *stored);

#endif
