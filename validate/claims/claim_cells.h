/* The numbers of a claims table. A unit in a cell or above its column is obeyed or refused. */
#ifndef MX_VALIDATE_CLAIMS_CLAIM_CELLS_H
#define MX_VALIDATE_CLAIMS_CLAIM_CELLS_H

#include "io/input/tables/table.h"
#include "validate/claims/claim.h"

/* A column of -1 is empty. */
typedef struct {
    const mx_study *study;
    const mx_input_table *table;
    int row, column;
} mx_claim_cell;

typedef enum { MX_CELL_SIZE, MX_CELL_NUMBER, MX_CELL_BLEND, MX_CELL_OBJECTIVE } mx_claim_cell_kind;

/* Refuses the unit above the column, unless it suits such cells. */
mx_code mx_claim_cell_check_heading(mx_claim_cell cell, mx_claim_cell_kind kind, mx_error *error);

/* An empty cell leaves these two not given. The claim's solvents must be in the order that they were written.
 */
mx_code mx_claim_cell_number(mx_claim_cell cell, mx_claimed_number *number, mx_error *error);
mx_code mx_claim_cell_blend(mx_claim_cell cell, const mx_claim *claim, mx_claimed_blend *blend,
                            mx_error *error);

/* Sets the objective in the study's unit. Between moles and mass it needs the claim's blend. */
mx_code mx_claim_cell_objective(mx_claim_cell cell, mx_claim *claim, mx_error *error);

#endif
