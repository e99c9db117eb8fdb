/* A cell is the part of a box that lies on the unit simplex: lambda >= 0 and sum lambda = 1. There every
 * affine function is a linear form, and the extremes of one are a knapsack problem. */
#ifndef MX_NLP_BOUNDS_ARITHMETIC_CELL_H
#define MX_NLP_BOUNDS_ARITHMETIC_CELL_H

#include "core/study.h"
#include "nlp/bounds/arithmetic/interval.h"

enum { MX_CELL_CAPACITY = MX_MAX_SIZE + 1, MX_CELL_MAX_ROWS = 48 };

typedef struct {
    int count;
    mx_interval side[MX_CELL_CAPACITY];
} mx_cell;

/* At each point of a cell, the value lies in sum_j at[j] lambda_j. */
typedef struct {
    mx_interval at[MX_CELL_CAPACITY];
} mx_form;

/* The constraint sum_j at[j] lambda_j >= 0, with exact coefficients. */
typedef struct {
    double at[MX_CELL_CAPACITY];
} mx_cell_row;

mx_cell mx_cell_whole(int count);

/* Narrows each side to what the others leave of the unit sum. False if the cell is empty. */
bool mx_cell_tighten(mx_cell *cell);

/* A point well inside, which sums to 1 up to rounding. */
void mx_cell_centre(const mx_cell *cell, double *lambda);

mx_interval mx_cell_range(const mx_cell *cell, const mx_form *form);

/* The range of top / bottom, given that of bottom, which must be positive. */
mx_interval mx_cell_ratio(const mx_cell *cell, const mx_form *top, const mx_form *bottom,
                          mx_interval bottom_range);

/* Shrinks the cell without losing a point that meets the row. False if there is none. */
bool mx_cell_contract(mx_cell *cell, const mx_cell_row *row);

/* Whether the row is finite and may be broken somewhere in the cell. Other rows are of no use. */
bool mx_cell_is_cut_by(const mx_cell *cell, const mx_cell_row *row);

/* Rows that follow from form >= 0 and from form <= 0. */
mx_cell_row mx_cell_row_at_least_zero(int count, const mx_form *form);
mx_cell_row mx_cell_row_at_most_zero(int count, const mx_form *form);

/* a + factor b */
mx_form mx_form_combine(int count, const mx_form *a, mx_interval factor, const mx_form *b);

#endif
