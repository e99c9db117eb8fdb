#include "nlp/solvers/native/reduction.h"

#include <string.h>

_Static_assert(MX_MAX_EQUALITIES + MX_NLP_MAX_VARIABLES < MX_TABLEAU_COLUMNS, "a tableau's row is too short");

static const double LEAST_PIVOT = 1e-13; /* times its variable's scale */

static void clear(mx_tableau_row *rows, int row_count, int column_count) {
    for (int column = 0; column < column_count; column += MX_MAX_LANES)
        for (int r = 0; r < row_count; r++)
            memset(&rows[r][column], 0, MX_MAX_LANES * sizeof(double));
}

/* The place in the list of the variable that changes the row most, or -1. */
static int find_pivot(const double *row, const double *scales, int count, const int *variables) {
    int place = -1;
    double largest = LEAST_PIVOT;
    for (int k = 0; k < count; k++) {
        double size = fabs(row[variables[k]]) * scales[variables[k]];
        place = size > largest ? k : place;
        largest = mx_max(size, largest);
    }
    return place;
}

MX_BY_COUNT void set_basis(int free_count, mx_reduction *reduction, const int *free, const double *scales) {
    int n = reduction->variable_count, m = reduction->equality_count;
    clear(reduction->basis, n, free_count + 1);
    for (int k = 0; k < free_count; k++)
        reduction->basis[free[k]][k] = scales[free[k]];
    for (int r = 0; r < m; r++) {
        const double *row = reduction->tableau[r] + m;
        double *parts = reduction->basis[reduction->dependent[r]];
        MX_UNROLLED
        for (int k = 0; k < free_count; k++)
            parts[k] = -row[free[k]] * scales[free[k]];
        parts[free_count] = row[n];
    }
}

bool mx_reduction_create(const mx_kernels *kernels, const mx_nlp *nlp, const mx_nlp_values *values,
                         mx_reduction *reduction) {
    int n = nlp->variable_count, m = nlp->equality_count, free[MX_NLP_MAX_VARIABLES];
    reduction->kernels = kernels;
    reduction->variable_count = n;
    reduction->equality_count = m;
    clear(reduction->tableau, m, m + n + 1);
    for (int r = 0; r < m; r++) {
        reduction->tableau[r][r] = 1;
        memcpy(reduction->tableau[r] + m, values->jacobian[r], (size_t)n * sizeof(double));
        reduction->tableau[r][m + n] = -values->rows[r];
    }
    for (int j = 0; j < n; j++)
        free[j] = j;
    for (int r = 0; r < m; r++) {
        int place = find_pivot(reduction->tableau[r] + m, values->scale, n - r, free);
        if (place < 0)
            return false;
        reduction->dependent[r] = free[place];
        for (int k = 0; k < n - r - 1; k++)
            free[k] = free[k + (k >= place)];
        kernels->pivot(reduction->tableau, m, m + n + 1, r, m + reduction->dependent[r]);
    }
    MX_WITH_UNKNOWNS(set_basis, n - m, reduction, free, values->scale);
    return true;
}

void mx_reduction_apply(mx_reduction *reduction, int row_count, const double *rows,
                        mx_tableau_row *products) {
    int n = reduction->variable_count;
    reduction->kernels->multiply(&(mx_factor){rows, row_count, n, MX_NLP_MAX_VARIABLES, 1}, reduction->basis,
                                 n - reduction->equality_count + 1, products);
}

void mx_reduction_multipliers(mx_reduction *reduction, const double *gradient, double *multipliers) {
    int m = reduction->equality_count;
    double slopes[MX_MAX_EQUALITIES];
    mx_tableau_row product;
    for (int r = 0; r < m; r++)
        slopes[r] = gradient[reduction->dependent[r]];
    reduction->kernels->multiply(&(mx_factor){slopes, 1, m, 0, 1}, reduction->tableau, m, &product);
    memcpy(multipliers, product, (size_t)m * sizeof *multipliers);
}
