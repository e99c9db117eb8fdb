#include "nlp/problems/solubility/subproblem.h"

/* Where a pair's ratio lies among its spinodal's edges. */
typedef struct {
    int stretch;  /* between edges[stretch - 1] and edges[stretch]: a gap if odd */
    int nearest;  /* the nearest allowed stretch */
    double depth; /* the distance to that, in ln ratio */
} position;

static position locate(const mx_spinodal *spinodal, double ratio) {
    if (spinodal->count == 0)
        return (position){0, 0, 0};
    double ln_ratio = log(ratio);
    int stretch = 0;
    while (stretch < spinodal->count && ln_ratio > spinodal->edges[stretch])
        stretch++;
    if (stretch % 2 == 0)
        return (position){stretch, stretch, 0};
    double below = ln_ratio - spinodal->edges[stretch - 1], above = spinodal->edges[stretch] - ln_ratio;
    return (position){stretch, below < above ? stretch - 1 : stretch + 1, mx_min(below, above)};
}

/* Keeps x_i / x_j beyond an edge, with a margin above the solver's tolerance, which could upset a ratio of
 * traces. */
static mx_linear_row limit_at(const mx_spinodal *spinodal, int i, int j, int edge) {
    bool above = edge % 2;
    double ratio = exp(above ? spinodal->edges[edge] : -spinodal->edges[edge]);
    mx_linear_row limit = {.constant = -1.1e-11 - 2e-12 * ratio};
    limit.coefficients[above ? i : j] = 1;
    limit.coefficients[above ? j : i] = -ratio;
    return limit;
}

void mx_solubility_find_gaps(mx_subproblem *subproblem) {
    for (int i = 0; i < subproblem->size; i++)
        for (int j = i + 1; j < subproblem->size; j++)
            mx_pairwise_spinodal(&subproblem->blend_mixture, i, j, &subproblem->spinodals[i][j]);
}

void mx_solubility_judge_pairs(const mx_subproblem *subproblem, mx_seed *seed) {
    for (int i = 0; i < subproblem->size; i++) {
        for (int j = i + 1; j < subproblem->size; j++) {
            position at = locate(&subproblem->spinodals[i][j], seed->x[i] / seed->x[j]);
            seed->violation += at.depth;
            seed->region = 7 * seed->region + (unsigned)at.nearest;
        }
    }
}

void mx_solubility_limit_pairs(mx_subproblem *subproblem, const double *start) {
    for (int i = 0; i < subproblem->size; i++) {
        for (int j = i + 1; j < subproblem->size; j++) {
            const mx_spinodal *spinodal = &subproblem->spinodals[i][j];
            int stretch = locate(spinodal, start[i] / start[j]).nearest;
            for (int edge = stretch - 1; edge <= stretch; edge++)
                if (edge >= 0 && edge < spinodal->count)
                    subproblem->linear_rows[subproblem->linear_count++] = limit_at(spinodal, i, j, edge);
        }
    }
}

bool mx_solubility_gap_sides(const mx_subproblem *subproblem, const double *x, mx_linear_row *sides) {
    double worst = 0;
    for (int i = 0; mx_solubility_is_pairwise(subproblem) && i < subproblem->size; i++) {
        for (int j = i + 1; j < subproblem->size; j++) {
            const mx_spinodal *spinodal = &subproblem->spinodals[i][j];
            position at = locate(spinodal, x[i] / x[j]);
            double weight =
                at.depth * (x[i] + x[j]); /* a pair of traces is cheap to mend, so it comes last */
            if (weight > worst) {
                worst = weight;
                sides[at.nearest > at.stretch] = limit_at(spinodal, i, j, at.stretch - 1);
                sides[at.nearest < at.stretch] = limit_at(spinodal, i, j, at.stretch);
            }
        }
    }
    return worst > 0;
}
