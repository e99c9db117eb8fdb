/* Which subsets of one size go into a results file, in which row, and which have been solved again. */
#ifndef MX_IO_RESULTS_STORE_KEPT_ROWS_H
#define MX_IO_RESULTS_STORE_KEPT_ROWS_H

#include "io/results/store/collection.h"
#include "nlp/solvers/solver.h"

enum { MX_PREVIEW_ROWS = 100 };

typedef struct {
    mx_share share;
    mx_ranges positions;
    uint64_t *first_rows; /* of each range */
    uint64_t row_count;
    mx_record *fresh; /* by ascending index; these replace the stored rows */
    size_t fresh_count;
    uint64_t iterations, ipopt_failures; /* in solving them */
} mx_kept_rows;

/* With a solver, the best rows are solved again: for a preview by the run's method, and otherwise by Ipopt.
 * If the assembly must stop, that is cut short and the selection is of no use. */
mx_kept_rows mx_kept_rows_create(const mx_collection *collection, int size, const mx_assembly *assembly,
                                 mx_solver *solver);
void mx_kept_rows_free(mx_kept_rows *selection);

/* False if the subset is not selected. */
bool mx_kept_rows_row(const mx_kept_rows *selection, uint64_t index, uint64_t *row);

/* The fresh row of the same subset, or else the stored one. */
const mx_record *mx_kept_rows_latest(const mx_kept_rows *selection, const mx_record *stored);

/* The distinct rows that go into the file, given the selections of all sizes. With a solver they are tested
 * again, since fresh rows may be among them or among their smaller subsets. */
mx_distinct_lists mx_kept_rows_distinct(const mx_kept_rows *selections, const mx_collection *collection,
                                        const mx_assembly *assembly, mx_solver *solver);

#endif
