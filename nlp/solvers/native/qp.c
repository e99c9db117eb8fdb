/* In y = L^T d the problem is to find the feasible point nearest to -L^-1 gradient. */
#include "nlp/solvers/native/qp.h"

#include <string.h>

enum { MAX = MX_QP_MAX_UNKNOWNS };

static const double FEASIBILITY = 1e-12;

typedef struct {
    int count;
    int rows[MAX];
    double signs[MAX], multipliers[MAX];
    double normals[MAX][MAX];
    double basis[MAX][MAX], triangle[MAX][MAX]; /* normals[k] = sum over j <= k of triangle[k][j] basis[j] */
} active_set;

/* Splits a normal into its coordinates in the first `count` basis vectors and the rest, whose square it
 * returns. */
MX_BY_COUNT double orthogonalize(int n, const active_set *set, int count, const double *normal,
                                 double *coordinates, double *rest) {
    memcpy(rest, normal, (size_t)n * sizeof *rest);
    for (int j = 0; j < count; j++) {
        coordinates[j] = mx_dot(n, set->basis[j], rest);
        mx_add_scaled(n, -coordinates[j], set->basis[j], rest);
    }
    return mx_dot(n, rest, rest);
}

MX_BY_COUNT void finish_basis_vector(int n, active_set *set, int k, double square) {
    double length = sqrt(square), inverse = 1 / length;
    set->triangle[k][k] = length;
    for (int i = 0; i < n; i++)
        set->basis[k][i] *= inverse;
}

MX_BY_COUNT void drop(int n, active_set *set, int leaving) {
    set->count--;
    for (int k = leaving; k < set->count; k++) {
        set->rows[k] = set->rows[k + 1];
        set->signs[k] = set->signs[k + 1];
        set->multipliers[k] = set->multipliers[k + 1];
        memcpy(set->normals[k], set->normals[k + 1], sizeof set->normals[k]);
        finish_basis_vector(n, set, k,
                            orthogonalize(n, set, k, set->normals[k], set->triangle[k], set->basis[k]));
    }
}

/* How fast each multiplier falls as the new row's rises. Returns the first to reach 0, or -1. */
MX_BY_COUNT int first_to_leave(const active_set *set, const double *coordinates, double *rates,
                               double *length) {
    int leaving = -1;
    *length = INFINITY;
    for (int k = set->count - 1; k >= 0; k--) {
        rates[k] = coordinates[k];
        for (int j = k + 1; j < set->count; j++)
            rates[k] -= set->triangle[j][k] * rates[j];
        rates[k] /= set->triangle[k][k];
        if (rates[k] > 1e-13 && set->multipliers[k] < *length * rates[k]) {
            *length = set->multipliers[k] / rates[k];
            leaving = k;
        }
    }
    return leaving;
}

/* Moves y until a violated row holds, dropping the rows that stop pressing. */
MX_BY_COUNT bool enforce(int n, mx_qp *qp, active_set *set, int row, double sign, double shortfall,
                         double *y) {
    double normal[MAX], coordinates[MAX], rest[MAX], rates[MAX], multiplier = 0;
    MX_UNROLLED
    for (int i = 0; i < n; i++) {
        normal[i] = sign * qp->normals[row][i];
        coordinates[i] = 0;
    }
    if (mx_dot(n, normal, normal) < 1e-26)
        return false;
    mx_cholesky_forward(n, qp->factor, normal);
    double dependent = 1e-20 * mx_dot(n, normal, normal);
    for (;;) {
        double square = orthogonalize(n, set, set->count, normal, coordinates, rest), partial = 0;
        int leaving = first_to_leave(set, coordinates, rates, &partial);
        bool free_to_move = set->count < n && square > dependent;
        double full = free_to_move ? shortfall / square : INFINITY, length = mx_min(full, partial);
        if (length == INFINITY) /* the rows conflict, or so nearly that the multipliers have overflowed */
            return false;
        if (free_to_move) {
            mx_add_scaled(n, length, rest, y);
            shortfall -= length * square;
        }
        for (int k = 0; k < set->count; k++)
            set->multipliers[k] -= length * rates[k];
        multiplier += length;
        if (leaving >= 0 && !(full <= partial)) {
            drop(n, set, leaving);
            continue;
        }
        int k = set->count++;
        set->rows[k] = row;
        set->signs[k] = sign;
        set->multipliers[k] = multiplier;
        memcpy(set->normals[k], normal, (size_t)n * sizeof *normal);
        memcpy(set->basis[k], rest, (size_t)n * sizeof *rest);
        memcpy(set->triangle[k], coordinates, (size_t)n * sizeof *coordinates);
        finish_basis_vector(n, set, k, square);
        return true;
    }
}

/* -1 if every row holds. */
MX_BY_COUNT int most_violated(int n, const mx_qp *qp, const active_set *set, const double *d) {
    double misses[MX_QP_MAX_ROWS], shortfall = FEASIBILITY;
    for (int row = 0; row < qp->row_count; row++) {
        double value = mx_dot(n, qp->normals[row], d);
        misses[row] = mx_max(qp->lower[row] - value, value - qp->upper[row]);
    }
    for (int k = 0; k < set->count; k++)
        misses[set->rows[k]] = 0;
    int worst = -1;
    for (int row = 0; row < qp->row_count; row++) {
        worst = misses[row] > shortfall ? row : worst;
        shortfall = mx_max(misses[row], shortfall);
    }
    return worst;
}

MX_BY_COUNT bool solve(int n, mx_qp *qp, mx_qp_solution *solution) {
    active_set set;
    set.count = 0;
    mx_vector y;
    for (int i = 0; i < n; i++)
        y[i] = -qp->gradient[i];
    mx_cholesky_forward(n, qp->factor, y);
    for (int iteration = 0, hint = 0; iteration < 20 + 10 * n; iteration++) {
        memcpy(solution->d, y, (size_t)n * sizeof *y);
        mx_cholesky_backward(n, qp->factor, solution->d);
        int row = -1;
        for (; row < 0 && hint < qp->hint_count; hint++)
            if (qp->lower[qp->hints[hint]] - mx_dot(n, qp->normals[qp->hints[hint]], solution->d) >
                FEASIBILITY)
                row = qp->hints[hint];
        if (row < 0 && (row = most_violated(n, qp, &set, solution->d)) < 0) {
            solution->active_count = set.count;
            for (int k = 0; k < set.count; k++) {
                solution->active[k] = set.rows[k];
                solution->multipliers[k] = set.signs[k] * set.multipliers[k];
            }
            return true;
        }
        double value = mx_dot(n, qp->normals[row], solution->d), sign = value < qp->lower[row] ? 1 : -1;
        if (!enforce(n, qp, &set, row, sign, mx_max(qp->lower[row] - value, value - qp->upper[row]), y))
            return false;
    }
    return false;
}

bool mx_qp_solve(mx_qp *qp, mx_qp_solution *solution) {
    return MX_WITH_UNKNOWNS(solve, qp->unknown_count, qp, solution);
}
