/* In y = L^T d the problem is to find the feasible point nearest to -L^-1 gradient. */
#include "nlp/solvers/qp.h"

#include <string.h>

enum { MAX = MX_QP_MAX_UNKNOWNS };

static const double FEASIBILITY = 1e-12;

typedef struct {
    int n, count;
    int rows[MAX];
    bool active[MX_QP_MAX_ROWS];
    double signs[MAX], multipliers[MAX];
    double normals[MAX][MAX];
    double basis[MAX][MAX], triangle[MAX][MAX]; /* normals[k] = sum over j <= k of triangle[k][j] basis[j] */
} active_set;

/* Splits a normal into its coordinates in the first `count` basis vectors and the rest, whose square it
 * returns. */
static double orthogonalize(const active_set *set, int count, const double *normal, double *coordinates,
                            double *rest) {
    memcpy(rest, normal, MAX * sizeof *rest);
    for (int j = 0; j < count; j++) {
        coordinates[j] = mx_dot(set->n, set->basis[j], rest);
        mx_add_scaled(set->n, -coordinates[j], set->basis[j], rest);
    }
    return mx_dot(set->n, rest, rest);
}

static void finish_basis_vector(active_set *set, int k, double square) {
    double length = sqrt(square), inverse = 1 / length;
    set->triangle[k][k] = length;
    for (int i = 0; i < set->n; i++)
        set->basis[k][i] *= inverse;
}

static void drop(active_set *set, int leaving) {
    set->active[set->rows[leaving]] = false;
    set->count--;
    for (int k = leaving; k < set->count; k++) {
        set->rows[k] = set->rows[k + 1];
        set->signs[k] = set->signs[k + 1];
        set->multipliers[k] = set->multipliers[k + 1];
        memcpy(set->normals[k], set->normals[k + 1], sizeof set->normals[k]);
        finish_basis_vector(set, k, orthogonalize(set, k, set->normals[k], set->triangle[k], set->basis[k]));
    }
}

/* How fast each multiplier falls as the new row's rises. Returns the first to reach 0, or -1. */
static int first_to_leave(const active_set *set, const double *coordinates, double *rates, double *length) {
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
static bool enforce(mx_qp *qp, active_set *set, int row, double sign, double shortfall, double *y) {
    double normal[MAX] = {0}, coordinates[MAX], rest[MAX], rates[MAX], multiplier = 0;
    mx_add_scaled(set->n, sign, qp->normals[row], normal);
    if (mx_dot(set->n, normal, normal) < 1e-26)
        return false;
    mx_cholesky_forward(set->n, qp->factor, normal);
    double dependent = 1e-20 * mx_dot(set->n, normal, normal);
    for (;;) {
        double square = orthogonalize(set, set->count, normal, coordinates, rest), partial = 0;
        int leaving = first_to_leave(set, coordinates, rates, &partial);
        bool free_to_move = set->count < set->n && square > dependent;
        if (!free_to_move && leaving < 0)
            return false;
        double full = free_to_move ? shortfall / square : INFINITY, length = mx_min(full, partial);
        if (free_to_move) {
            mx_add_scaled(set->n, length, rest, y);
            shortfall -= length * square;
        }
        mx_add_scaled(set->count, -length, rates, set->multipliers);
        multiplier += length;
        if (leaving >= 0 && !(full <= partial)) {
            drop(set, leaving);
            continue;
        }
        int k = set->count++;
        set->active[set->rows[k] = row] = true;
        set->signs[k] = sign;
        set->multipliers[k] = multiplier;
        memcpy(set->normals[k], normal, sizeof normal);
        memcpy(set->basis[k], rest, sizeof rest);
        memcpy(set->triangle[k], coordinates, (size_t)k * sizeof *coordinates);
        finish_basis_vector(set, k, square);
        return true;
    }
}

bool mx_qp_solve(mx_qp *qp, mx_qp_solution *solution) {
    int n = qp->unknown_count;
    active_set set;
    set.n = n;
    set.count = 0;
    memset(set.active, 0, sizeof set.active);
    mx_vector y;
    for (int i = 0; i < n; i++)
        y[i] = -qp->gradient[i];
    mx_cholesky_forward(n, qp->factor, y);
    for (int iteration = 0; iteration < 20 + 10 * n; iteration++) {
        memcpy(solution->d, y, MAX * sizeof *y);
        mx_cholesky_backward(n, qp->factor, solution->d);
        int worst = -1;
        double shortfall = FEASIBILITY, sign = 0;
        for (int row = 0; row < qp->row_count; row++) {
            double value = mx_dot(n, qp->normals[row], solution->d);
            double miss = mx_max(qp->lower[row] - value, value - qp->upper[row]);
            if (miss > shortfall && !set.active[row]) {
                worst = row;
                shortfall = miss;
                sign = value < qp->lower[row] ? 1 : -1;
            }
        }
        if (worst < 0) {
            solution->active_count = set.count;
            for (int k = 0; k < set.count; k++) {
                solution->active[k] = set.rows[k];
                solution->multipliers[k] = set.signs[k] * set.multipliers[k];
            }
            return true;
        }
        if (!enforce(qp, &set, worst, sign, shortfall, y))
            return false;
    }
    return false;
}
