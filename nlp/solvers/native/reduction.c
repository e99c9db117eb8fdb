#include "nlp/solvers/native/reduction.h"

#include <string.h>

/* Sets the basis, for which U normal = right and U tangent = 0. */
MX_BY_COUNT void substitute_back(int free_count, mx_reduction *reduction, int n, const double *right) {
    for (int r = reduction->equality_count - 1; r >= 0; r--) {
        double products[MX_MAX_FREE + 1];
        mx_reduction_apply(free_count, reduction, n, reduction->upper[r], products);
        products[free_count] -= right[r];
        mx_add_scaled(free_count + 1, -reduction->inverse_pivots[r], products,
                      reduction->basis[reduction->pivots[r]]);
    }
}

MX_BY_COUNT void find_basis(int free_count, mx_reduction *reduction, int n, const double *free_scales,
                            const double *right) {
    for (int j = 0, tangent = 0; j < n; j++) {
        memset(reduction->basis[j], 0, (size_t)(free_count + 1) * sizeof(double));
        reduction->basis[j][tangent] = free_scales[j];
        tangent += free_scales[j] != 0;
    }
    substitute_back(free_count, reduction, n, right);
}

bool mx_reduction_create(const mx_nlp *nlp, const mx_nlp_values *values, mx_reduction *reduction) {
    int n = nlp->variable_count, m = nlp->equality_count;
    double right[MX_MAX_EQUALITIES];
    mx_point free_scales; /* 0 for a dependent variable */
    memcpy(free_scales, values->scale, sizeof free_scales);
    reduction->equality_count = m;
    reduction->free_count = n - m;
    for (int r = 0; r < m; r++) {
        memcpy(reduction->upper[r], values->jacobian[r], sizeof(mx_point));
        right[r] = -values->rows[r];
    }
    for (int r = 0; r < m; r++) {
        const double *row = reduction->upper[r];
        int pivot = -1;
        double largest = 1e-13;
        for (int j = 0; j < n; j++) {
            double size = fabs(row[j]) * free_scales[j];
            pivot = size > largest ? j : pivot;
            largest = mx_max(size, largest);
        }
        if (pivot < 0)
            return false;
        reduction->pivots[r] = pivot;
        free_scales[pivot] = 0;
        double inverse = reduction->inverse_pivots[r] = 1 / row[pivot];
        for (int later = r + 1; later < m; later++) {
            double *other = reduction->upper[later],
                   factor = reduction->lower[later][r] = other[pivot] * inverse;
            for (int j = 0; j + 1 < n; j += 2)
                mx_add_scaled(2, -factor, row + j, other + j);
            if (n % 2)
                other[n - 1] -= factor * row[n - 1];
            right[later] -= factor * right[r];
        }
    }
    MX_WITH_FEW(find_basis, n - m, reduction, n, free_scales, right);
    return true;
}

void mx_reduction_multipliers(const mx_reduction *reduction, const double *gradient, double *multipliers) {
    int m = reduction->equality_count;
    for (int r = 0; r < m; r++) {
        int pivot = reduction->pivots[r];
        double rest = gradient[pivot];
        for (int earlier = 0; earlier < r; earlier++)
            rest -= multipliers[earlier] * reduction->upper[earlier][pivot];
        multipliers[r] = rest * reduction->inverse_pivots[r];
    }
    for (int r = m - 1; r > 0; r--)
        for (int earlier = 0; earlier < r; earlier++)
            multipliers[earlier] -= multipliers[r] * reduction->lower[r][earlier];
}
