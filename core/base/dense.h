/* Small dense linear algebra. Of a symmetric matrix only the lower triangle is read. */
#ifndef MX_CORE_BASE_DENSE_H
#define MX_CORE_BASE_DENSE_H

#include <math.h>
#include <stddef.h>

#include "core/study.h"

typedef double mx_vector[MX_MAX_COMPONENTS];
typedef mx_vector mx_matrix[MX_MAX_COMPONENTS];

/* These loops are so short that they run best unrolled, which needs their count at compile time. An
 * MX_BY_COUNT function takes that count first, and MX_WITH_COUNT calls it with a constant for the common
 * ones: of components, or with MX_WITH_FEW of the unknowns that a blend leaves. */
#define MX_BY_COUNT static inline __attribute__((always_inline))
#define MX_UNROLLED _Pragma("GCC unroll 6")
#define MX_WITH_COUNTS(first, function, count, ...)                                                          \
    ((count) == (first) + 3   ? function((first) + 3, __VA_ARGS__)                                           \
     : (count) == (first) + 2 ? function((first) + 2, __VA_ARGS__)                                           \
     : (count) == (first) + 1 ? function((first) + 1, __VA_ARGS__)                                           \
     : (count) == (first)     ? function(first, __VA_ARGS__)                                                 \
                              : function(count, __VA_ARGS__))
#define MX_WITH_COUNT(...) MX_WITH_COUNTS(3, __VA_ARGS__)
#define MX_WITH_FEW(...) MX_WITH_COUNTS(1, __VA_ARGS__)

MX_BY_COUNT double mx_dot(int n, const double *a, const double *b) {
    double sum = 0;
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

MX_BY_COUNT double mx_less_dot(double from, int n, const double *a, const double *b) {
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        from -= a[i] * b[i];
    return from;
}

/* to += factor from */
MX_BY_COUNT void mx_add_scaled(int n, double factor, const double *restrict from, double *restrict to) {
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        to[i] += factor * from[i];
}

/* L D L^T = matrix + shift I. The place of L's diagonal holds D's inverse. False if a pivot is min_pivot or
 * less. */
MX_BY_COUNT bool mx_ldl_factor(int n, mx_matrix matrix, double shift, double min_pivot, mx_matrix factor) {
    mx_vector row;
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        MX_UNROLLED
        for (int j = 0; j < i; j++) {
            row[j] = mx_less_dot(matrix[i][j], j, row, factor[j]);
            factor[i][j] = row[j] * factor[j][j];
        }
        double pivot = mx_less_dot(matrix[i][i] + shift, i, row, factor[i]);
        if (!(pivot > min_pivot))
            return false;
        factor[i][i] = 1 / pivot;
    }
    return true;
}

/* x = (L D L^T)^-1 b */
MX_BY_COUNT void mx_ldl_solve(int n, mx_matrix factor, const double *b, double *restrict x) {
    mx_vector forward;
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        forward[i] = mx_less_dot(b[i], i, factor[i], forward);
        x[i] = forward[i] * factor[i][i];
    }
    MX_UNROLLED
    for (int i = n - 1; i >= 0; i--) {
        MX_UNROLLED
        for (int j = 0; j < i; j++)
            x[j] -= factor[i][j] * x[i];
    }
}

/* The same as L L^T, with the reciprocals on L's diagonal. */
MX_BY_COUNT bool mx_cholesky_factor(int n, mx_matrix matrix, double shift, double min_pivot,
                                    mx_matrix factor) {
    if (!mx_ldl_factor(n, matrix, shift, min_pivot, factor))
        return false;
    MX_UNROLLED
    for (int j = 0; j < n; j++) {
        double pivot = 1 / factor[j][j];
        factor[j][j] = sqrt(factor[j][j]);
        MX_UNROLLED
        for (int i = j + 1; i < n; i++)
            factor[i][j] *= pivot * factor[j][j];
    }
    return true;
}

/* v becomes L^-1 v. */
MX_BY_COUNT void mx_cholesky_forward(int n, mx_matrix factor, double *v) {
    MX_UNROLLED
    for (int i = 0; i < n; i++)
        v[i] = mx_less_dot(v[i], i, factor[i], v) * factor[i][i];
}

/* v becomes L^-T v. */
MX_BY_COUNT void mx_cholesky_backward(int n, mx_matrix factor, double *v) {
    MX_UNROLLED
    for (int i = n - 1; i >= 0; i--) {
        v[i] *= factor[i][i];
        MX_UNROLLED
        for (int j = 0; j < i; j++)
            v[j] -= factor[i][j] * v[i];
    }
}

/* Unlike fmin and fmax these are one instruction. They give b if either is NaN; proofs rely on that. */
static inline double mx_min(double a, double b) {
    return a < b ? a : b;
}

static inline double mx_max(double a, double b) {
    return a > b ? a : b;
}

#endif
