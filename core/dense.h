/* Small dense linear algebra. Of a symmetric matrix only the lower triangle is read. */
#ifndef MX_CORE_DENSE_H
#define MX_CORE_DENSE_H

#include <math.h>
#include <stddef.h>

#include "core/study.h"

typedef double mx_vector[MX_MAX_COMPONENTS];
typedef mx_vector mx_matrix[MX_MAX_COMPONENTS];

static inline double mx_dot(int n, const double *a, const double *b) {
    double sum = 0;
    for (int i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

/* to += factor from */
static inline void mx_add_scaled(int n, double factor, const double *restrict from, double *restrict to) {
    for (int i = 0; i < n; i++)
        to[i] += factor * from[i];
}

/* L L^T = matrix + shift I, with the reciprocals on L's diagonal. False if a pivot is min_pivot or less. */
static inline bool mx_cholesky_factor(int n, mx_matrix matrix, double shift, double min_pivot,
                                      mx_matrix factor) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < i; j++)
            factor[i][j] = (matrix[i][j] - mx_dot(j, factor[i], factor[j])) * factor[j][j];
        double pivot = matrix[i][i] + shift - mx_dot(i, factor[i], factor[i]);
        if (!(pivot > min_pivot))
            return false;
        factor[i][i] = 1 / sqrt(pivot);
    }
    return true;
}

/* v becomes L^-1 v. */
static inline void mx_cholesky_forward(int n, mx_matrix factor, double *v) {
    for (int i = 0; i < n; i++)
        v[i] = (v[i] - mx_dot(i, factor[i], v)) * factor[i][i];
}

/* v becomes L^-T v. */
static inline void mx_cholesky_backward(int n, mx_matrix factor, double *v) {
    for (int i = n - 1; i >= 0; i--) {
        v[i] *= factor[i][i];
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
