#include "nlp/solvers/reduction.h"

#include <string.h>

#include "core/dense.h"

/* Sets the dependent variables of a step whose free ones are set, so that U step = right. */
static void substitute_back(const mx_reduction *reduction, int variable_count, const double *right,
                            double *step) {
    for (int r = reduction->equality_count - 1; r >= 0; r--) {
        int pivot = reduction->pivots[r];
        step[pivot] = ((right ? right[r] : 0) - mx_dot(variable_count, reduction->upper[r], step)) /
                      reduction->upper[r][pivot];
    }
}

bool mx_reduction_create(const mx_nlp *nlp, const mx_nlp_values *values, mx_reduction *reduction) {
    int n = nlp->variable_count, m = nlp->equality_count;
    double right[MX_MAX_EQUALITIES] = {0};
    bool dependent[MX_MAX_VARIABLES] = {false};
    reduction->equality_count = m;
    for (int r = 0; r < m; r++) {
        double *row = reduction->upper[r];
        memcpy(row, values->jacobian[r], sizeof(mx_point));
        right[r] = -values->rows[r];
        for (int earlier = 0; earlier < r; earlier++) {
            int pivot = reduction->pivots[earlier];
            double factor = reduction->lower[r][earlier] = row[pivot] / reduction->upper[earlier][pivot];
            mx_add_scaled(n, -factor, reduction->upper[earlier], row);
            row[pivot] = 0;
            right[r] -= factor * right[earlier];
        }
        int pivot = -1;
        double largest = 1e-13;
        for (int j = 0; j < n; j++) {
            double size = fabs(row[j]) * values->scale[j];
            if (size > largest) {
                largest = size;
                pivot = j;
            }
        }
        if (pivot < 0)
            return false;
        reduction->pivots[r] = pivot;
        dependent[pivot] = true;
    }
    memset(reduction->normal, 0, sizeof reduction->normal);
    substitute_back(reduction, n, right, reduction->normal);
    reduction->free_count = 0;
    for (int j = 0; j < n; j++) {
        if (dependent[j])
            continue;
        double *tangent = reduction->tangents[reduction->free_count++];
        memset(tangent, 0, sizeof(mx_point));
        tangent[j] = values->scale[j];
        substitute_back(reduction, n, NULL, tangent);
    }
    return true;
}

void mx_reduction_multipliers(const mx_reduction *reduction, const double *gradient, double *multipliers) {
    int m = reduction->equality_count;
    for (int r = 0; r < m; r++) {
        int pivot = reduction->pivots[r];
        double rest = gradient[pivot];
        for (int earlier = 0; earlier < r; earlier++)
            rest -= multipliers[earlier] * reduction->upper[earlier][pivot];
        multipliers[r] = rest / reduction->upper[r][pivot];
    }
    for (int r = m - 1; r > 0; r--)
        mx_add_scaled(r, -multipliers[r], reduction->lower[r], multipliers);
}
