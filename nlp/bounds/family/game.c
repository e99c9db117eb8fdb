/* With payoffs shifted to be positive, the columns' player maximises sum x subject to payoffs x <= 1. This is
 * the simplex method on that programme, in Tucker's tableau. */
#include "nlp/bounds/family/game.h"

#include "core/base/dense.h"

#define TOLERANCE 1e-12
enum { MOST_PIVOTS = 40 };

typedef double tableau[MX_GAME_CAPACITY + 1][MX_GAME_CAPACITY + 1];

static void pivot(tableau table, int rows, int columns, int row, int column) {
    double inverse = 1 / table[row][column];
    table[row][column] = 1;
    for (int c = 0; c <= columns; c++)
        table[row][c] *= inverse;
    for (int r = 0; r <= rows; r++)
        if (r != row) {
            double factor = table[r][column];
            table[r][column] = 0;
            mx_add_scaled(columns + 1, -factor, table[row], table[r]);
        }
}

static void normalise(int count, double *weights) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += weights[i] = mx_max(weights[i], 0);
    for (int i = 0; i < count; i++)
        weights[i] = sum > 0 && sum < INFINITY ? weights[i] / sum : i == 0;
}

double mx_game_solve(const mx_game *game, double *row_weights, double *column_weights) {
    int rows = game->rows, columns = game->columns;
    tableau table;
    int basic[MX_GAME_CAPACITY], free_ones[MX_GAME_CAPACITY]; /* a column, or the complement of a row */
    double shift = 0;
    for (int r = 0; r < rows; r++)
        for (int c = 0; c < columns; c++)
            shift = mx_max(-game->payoffs[r][c], shift);
    shift += 1;
    for (int r = 0; r < rows; r++) {
        for (int c = 0; c < columns; c++)
            table[r][c] = game->payoffs[r][c] + shift;
        table[r][columns] = 1;
        basic[r] = ~r;
        row_weights[r] = 0;
    }
    for (int c = 0; c < columns; c++) {
        table[rows][c] = -1;
        free_ones[c] = c;
        column_weights[c] = 0;
    }
    table[rows][columns] = 0;

    for (int step = 0; step < MOST_PIVOTS; step++) {
        int column = 0, row = -1;
        for (int c = 1; c < columns; c++)
            column = table[rows][c] < table[rows][column] ? c : column;
        for (int r = 0; r < rows && table[rows][column] < -TOLERANCE; r++)
            if (table[r][column] > TOLERANCE &&
                (row < 0 || table[r][columns] * table[row][column] < table[row][columns] * table[r][column]))
                row = r;
        if (row < 0)
            break;
        pivot(table, rows, columns, row, column);
        int leaving = basic[row];
        basic[row] = free_ones[column];
        free_ones[column] = leaving;
    }
    for (int r = 0; r < rows; r++)
        if (basic[r] >= 0)
            column_weights[basic[r]] = table[r][columns];
    for (int c = 0; c < columns; c++)
        if (free_ones[c] < 0)
            row_weights[~free_ones[c]] = table[rows][c];
    normalise(rows, row_weights);
    normalise(columns, column_weights);
    return 1 / table[rows][columns] - shift;
}
