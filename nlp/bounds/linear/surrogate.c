#include "nlp/bounds/linear/surrogate.h"

#define FEASIBILITY_TOLERANCE 1e-9
#define PIVOT_TOLERANCE 1e-11
enum { MAX_PIVOTS = 60, MAX_CONSTRAINTS = 2 * MX_CELL_CAPACITY + 2 + MX_CELL_MAX_ROWS };

/* A dual simplex dictionary. Each constraint is value + slope . s >= 0 in terms of the slacks s of the
 * `count` tight ones. First come the cell's lower ends, then its upper ends, both halves of the unit sum, and
 * the rows. */
typedef struct {
    int count, constraint_count;
    int tight[MX_CELL_CAPACITY];
    double cost[MX_CELL_CAPACITY]; /* the objective falls by this for a unit of each slack */
    double value[MAX_CONSTRAINTS], slope[MAX_CONSTRAINTS][MX_CELL_CAPACITY];
    double scale[MAX_CONSTRAINTS];
} dictionary;

/* Adds offset + at . lambda >= 0, scaled to vary by 1 over the box, where lambda_j = corner_j + step_j s_j.
 */
static void add_constraint(dictionary *lp, const double *corner, const double *step, const double *at,
                           double offset) {
    int k = lp->constraint_count++;
    double spread = DBL_MIN;
    for (int j = 0; j < lp->count; j++) {
        offset += at[j] * corner[j];
        spread += fabs(at[j] * step[j]);
    }
    lp->scale[k] = 1 / spread;
    lp->value[k] = offset * lp->scale[k];
    for (int j = 0; j < lp->count; j++)
        lp->slope[k][j] = at[j] * step[j] * lp->scale[k];
}

/* Starts from the corner of the box that is best for the objective. */
static void start(dictionary *lp, const mx_cell *cell, const mx_cell_row *objective, const mx_cell_row *rows,
                  int row_count) {
    int count = lp->count = cell->count;
    double corner[MX_CELL_CAPACITY], step[MX_CELL_CAPACITY], plus[MX_CELL_CAPACITY], minus[MX_CELL_CAPACITY];
    double spread = DBL_MIN;
    for (int j = 0; j < count; j++)
        spread += fabs(objective->at[j]) * mx_interval_width(cell->side[j]);
    for (int j = 0; j < count; j++) {
        bool high = objective->at[j] > 0;
        double width = mx_interval_width(cell->side[j]);
        corner[j] = high ? cell->side[j].hi : cell->side[j].lo;
        step[j] = high ? -width : width;
        plus[j] = 1;
        minus[j] = -1;
        lp->tight[j] = high ? count + j : j;
        lp->cost[j] = fabs(objective->at[j]) * width / spread + 1e-9 * (j + 1); /* no ties, so no cycling */
        for (int k = 0; k < count; k++) {
            lp->slope[j][k] = k != j ? 0 : high ? -1 : 1;
            lp->slope[count + j][k] = -lp->slope[j][k];
        }
        lp->value[j] = high ? 1 : 0;
        lp->value[count + j] = 1 - lp->value[j];
    }
    lp->constraint_count = 2 * count;
    add_constraint(lp, corner, step, plus, -1 + 1e-15);
    add_constraint(lp, corner, step, minus, 1 + 1e-15);
    for (int k = 0; k < row_count; k++)
        add_constraint(lp, corner, step, rows[k].at, 0);
}

static int most_broken(const dictionary *lp) {
    int worst = 0;
    for (int k = 1; k < lp->constraint_count; k++)
        worst = lp->value[k] < lp->value[worst] ? k : worst;
    return lp->value[worst] < -FEASIBILITY_TOLERANCE ? worst : -1;
}

static int cheapest_release(const dictionary *lp, int broken) {
    const double *slope = lp->slope[broken];
    int best = -1;
    for (int j = 0; j < lp->count; j++)
        if (slope[j] > PIVOT_TOLERANCE && (best < 0 || lp->cost[j] * slope[best] < lp->cost[best] * slope[j]))
            best = j;
    return best;
}

static void pivot(dictionary *lp, int broken, int released) {
    double inverse = 1 / lp->slope[broken][released], shift = lp->value[broken] * inverse;
    double ratio[MX_CELL_CAPACITY];
    for (int j = 0; j < lp->count; j++)
        ratio[j] = lp->slope[broken][j] * inverse;
    for (int k = 0; k < lp->constraint_count; k++) {
        double factor = lp->slope[k][released];
        lp->value[k] -= factor * shift;
        for (int j = 0; j < lp->count; j++)
            lp->slope[k][j] -= factor * ratio[j];
        lp->slope[k][released] = factor * inverse;
    }
    double cost = lp->cost[released];
    for (int j = 0; j < lp->count; j++)
        lp->cost[j] -= cost * ratio[j];
    lp->cost[released] = cost * inverse;
    lp->tight[released] = broken;
}

/* Leaves a multiplier for each constraint in `weight`, which arrives zeroed. */
static void solve(dictionary *lp, double *weight) {
    for (int pivots = 0; pivots < MAX_PIVOTS; pivots++) {
        int broken = most_broken(lp);
        if (broken < 0)
            break;
        int released = cheapest_release(lp, broken);
        if (released < 0) {
            for (int j = 0; j < lp->count; j++)
                weight[lp->tight[j]] = -lp->slope[broken][j];
            weight[broken] = 1;
            return;
        }
        pivot(lp, broken, released);
    }
    for (int j = 0; j < lp->count; j++)
        weight[lp->tight[j]] = lp->cost[j];
}

mx_cell_row mx_surrogate_row(const mx_cell *cell, const mx_cell_row *objective, const mx_cell_row *rows,
                             int row_count, double *lambda) {
    dictionary lp;
    double weight[MAX_CONSTRAINTS] = {0};
    start(&lp, cell, objective, rows, row_count);
    solve(&lp, weight);
    for (int j = 0; j < cell->count; j++)
        lambda[j] = cell->side[j].lo + mx_min(mx_max(lp.value[j], 0), 1) * mx_interval_width(cell->side[j]);

    mx_cell_row sum = {{0}};
    for (int k = 0, first = lp.constraint_count - row_count; k < row_count; k++) {
        double factor = weight[first + k] * lp.scale[first + k];
        for (int j = 0; j < cell->count && factor > 0; j++)
            sum.at[j] = mx_round_up(sum.at[j] + mx_round_up(factor * rows[k].at[j]));
    }
    return sum;
}
