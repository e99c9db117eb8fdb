/* Solves the rows of a list. A row that is not convex also starts from its neighbours' points. So that it
 * does not depend on which rank solved what, its neighbours are those of its own block of consecutive rows.
 */
#ifndef MX_ENUMERATE_ASSIGNMENTS_BLOCK_H
#define MX_ENUMERATE_ASSIGNMENTS_BLOCK_H

#include "enumerate/assignments/list.h"
#include "nlp/minlp/solve/solver.h"

enum { MX_BLOCK_ROWS = 16 };

/* Cold starts for each row: more where they cost little. */
int mx_block_default_starts(const mx_minlp *model, uint64_t row_count);

typedef struct mx_block_solver mx_block_solver;

/* It borrows all three. */
mx_block_solver *mx_block_solver_create(const mx_minlp *model, const mx_assignment_list *list, int starts,
                                        const mx_interruption *interruption);
void mx_block_solver_free(mx_block_solver *solver);

/* Whether a sample of the rows holds one that is not convex, so that rows are best solved block by block. */
bool mx_block_solver_needs_blocks(mx_block_solver *solver);

/* With the model's cutoff applied. The point holds the assignment even if there is no optimum, and is valid
 * until the next call. False if interrupted. */
bool mx_block_solver_solve(mx_block_solver *solver, uint64_t index, mx_minlp_row *row);

#endif
