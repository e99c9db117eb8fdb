/* The native solver's matrix arithmetic, in double precision. The lanes hold a row's columns. */
#ifndef MX_NLP_THERMO_KERNELS_TABLEAU_H
#define MX_NLP_THERMO_KERNELS_TABLEAU_H

#include "nlp/thermo/kernels/lanes.h"

BY_COUNT void pivot_vectors(int vectors, mx_tableau_row *rows, int row_count, int row, int column) {
    lanes unit[MX_TABLEAU_COLUMNS / WIDTH] = {{0}}, inverse = spread(1 / rows[row][column]);
    MX_UNROLLED
    for (ptrdiff_t v = 0; v < vectors; v++)
        unit[v] = inverse * load(&rows[row][v * WIDTH]);
    for (int other = 0; other < row_count; other++) {
        lanes factor = spread(-rows[other][column]);
        MX_UNROLLED
        for (ptrdiff_t v = 0; v < vectors; v++)
            store(&rows[other][v * WIDTH], fused(factor, unit[v], load(&rows[other][v * WIDTH])));
    }
    MX_UNROLLED
    for (ptrdiff_t v = 0; v < vectors; v++)
        store(&rows[row][v * WIDTH], unit[v]);
}

KERNEL void pivot(mx_tableau_row *rows, int row_count, int column_count, int row, int column) {
    MX_WITH_COUNTS(WIDTH < 8 ? 2 : 1, pivot_vectors, (column_count + WIDTH - 1) / WIDTH, rows, row_count, row,
                   column);
}

/* Several rows share each load of the right factor. */
BY_COUNT void multiply_rows(int count, const mx_factor *left, int first, mx_tableau_row *right, int column,
                            mx_tableau_row *product) {
    const double *entry = left->entries + first * left->row_step;
    lanes sums[4] = {{0}};
    for (int j = 0; j < left->column_count; j++, entry += left->column_step) {
        MX_UNROLLED
        for (int k = 0; k < count; k++)
            sums[k] = fused(spread(entry[k * left->row_step]), load(&right[j][column]), sums[k]);
    }
    MX_UNROLLED
    for (int k = 0; k < count; k++)
        store(&product[first + k][column], sums[k]);
}

KERNEL void multiply(const mx_factor *left, mx_tableau_row *right, int column_count,
                     mx_tableau_row *product) {
    for (int column = 0; column < column_count; column += WIDTH) {
        int first = 0;
        for (; first + 4 <= left->row_count; first += 4)
            multiply_rows(4, left, first, right, column, product);
        for (; first < left->row_count; first++)
            multiply_rows(1, left, first, right, column, product);
    }
}

#endif
