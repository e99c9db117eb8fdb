/* The outcomes of a study's single solvents and pairs, for the leading solvents of a list of any length.
 * Required solvents have no place of their own: every cell holds them too. */
#ifndef MX_IO_REPORT_BLENDS_PAIR_MATRIX_H
#define MX_IO_REPORT_BLENDS_PAIR_MATRIX_H

#include "io/output/results/overview.h"

typedef struct {
    bool known; /* false if the subset is not the study's, or not solved yet */
    bool unstable, predicted;
    mx_status status;
    double objective; /* NaN unless known and optimal */
    double share;     /* of the blend, by moles, that is not a required solvent */
} mx_pair_cell;

typedef struct {
    int required_count, required[MX_MAX_SIZE];
    int count;
    int *solvents;       /* best alone first */
    mx_pair_cell *cells; /* see mx_pair_matrix_at */
} mx_pair_matrix;

/* Takes up to `limit` solvents: half from the best distinct pairs, and the rest by how they do alone. Subsets
 * that a complete run dropped (--keep) are solved again, so keep the limit small then. Free it even on
 * failure. */
mx_code mx_pair_matrix_read(const mx_overview *overview, int limit, mx_pair_matrix *matrix, mx_error *error);
void mx_pair_matrix_free(mx_pair_matrix *matrix);

/* The places are in `solvents`, in either order. Equal places give the solvent alone. */
mx_pair_cell *mx_pair_matrix_at(const mx_pair_matrix *matrix, int a, int b);

#endif
