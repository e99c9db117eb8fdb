/* Joins several rows into one that is as strong as all of them where it matters. */
#ifndef MX_NLP_BOUNDS_LINEAR_SURROGATE_H
#define MX_NLP_BOUNDS_LINEAR_SURROGATE_H

#include "nlp/bounds/arithmetic/cell.h"

/* A sum of the rows, which must be finite, with weights of at least 0 and rounded up: whatever meets them all
 * meets it. The weights are the multipliers of the linear programme that maximises `objective` over the cell
 * and the rows, or the ray that shows it to be infeasible. They are approximate, which cannot make the sum
 * invalid. `lambda` gets the programme's last point. */
mx_cell_row mx_surrogate_row(const mx_cell *cell, const mx_cell_row *objective, const mx_cell_row *rows,
                             int row_count, double *lambda);

#endif
