#include "nlp/minlp/solve/lp.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

/* On the scaled problem. An entry that cancels to the last share of what it was becomes 0. */
static const double PRIMAL_TOLERANCE = 1e-9, DUAL_TOLERANCE = 1e-10, LEAST_PIVOT = 1e-11, CANCELLED = 1e-12;
/* In the check by multipliers: the relative gap allowed, the share of a sum that is taken for rounding, and
 * by how much rows must be broken. */
static const double GAP = 1e-7, ROUNDING = 1e-9, LEAST_VIOLATION = 1e-8;
enum { PIVOTS_PER_VARIABLE = 20, STALLED_PIVOTS = 50, PIVOTS_PER_POLL = 64 };

/* Variables are the columns and then the rows. Each basic one, and last the cost, is a row of the tableau
 * times the nonbasic ones. */
typedef struct {
    int n, m;
    double *tableau, *values, *scales, *prices;
    mx_bounds *bounds;
    int *nonbasic, *basic;
    int stalled;
} simplex;

mx_lp mx_lp_create(int column_count) {
    mx_lp lp = {.column_count = column_count, .cost = mx_allocate((size_t)column_count, 2 * sizeof(double))};
    lp.x = lp.cost + column_count;
    mx_bytes_extend(&lp.bounds, (size_t)column_count * sizeof(mx_bounds));
    return lp;
}

void mx_lp_free(mx_lp *lp) {
    free(lp->cost);
    mx_bytes_free(&lp->bounds);
    mx_bytes_free(&lp->matrix);
    *lp = (mx_lp){0};
}

double *mx_lp_add_row(mx_lp *lp, mx_bounds bounds) {
    size_t size = (size_t)lp->column_count * sizeof(double);
    lp->row_count++;
    mx_bytes_append(&lp->bounds, &bounds, sizeof bounds);
    return memset(mx_bytes_extend(&lp->matrix, size), 0, size);
}

/* Divides by the power of 2 that brings the largest near 1, and returns that. */
static double equilibrate(double *entries, int count, int stride) {
    double largest = 0;
    for (int k = 0; k < count; k++)
        largest = fabs(entries[k * stride]) > largest ? fabs(entries[k * stride]) : largest;
    double scale = largest > 0 ? ldexp(1, ilogb(largest)) : 1;
    for (int k = 0; scale != 1 && k < count; k++)
        entries[k * stride] /= scale;
    return scale;
}

static void compute_basic_values(simplex *s) {
    for (int i = 0; i < s->m; i++) {
        double sum = 0;
        for (int j = 0; j < s->n; j++)
            sum += s->tableau[i * s->n + j] * s->values[s->nonbasic[j]];
        s->values[s->basic[i]] = sum;
    }
}

/* A scaled variable is the given one times its scale. The last scale is the cost's. */
static simplex set_up(const mx_lp *lp) {
    int n = lp->column_count, m = lp->row_count;
    size_t cells = (size_t)n * (size_t)m, count = (size_t)n + (size_t)m + 1;
    simplex s = {.n = n,
                 .m = m,
                 .tableau = mx_allocate(cells + 4 * count, sizeof(double)),
                 .bounds = mx_allocate(count, sizeof(mx_bounds)),
                 .nonbasic = mx_allocate(count, sizeof(int))};
    s.values = s.tableau + cells + count, s.scales = s.values + count, s.prices = s.scales + count;
    s.basic = s.nonbasic + n;
    if (cells > 0)
        memcpy(s.tableau, lp->matrix.data, cells * sizeof(double));
    for (int i = 0; i < m; i++)
        s.scales[n + i] = 1 / equilibrate(s.tableau + i * n, n, 1);
    for (int j = 0; j < n; j++) {
        s.scales[j] = equilibrate(s.tableau + j, m, n);
        s.tableau[m * n + j] = lp->cost[j] / s.scales[j];
    }
    s.scales[n + m] = 1 / equilibrate(s.tableau + m * n, n, 1);
    for (int k = 0; k < n + m; k++) {
        s.nonbasic[k] = k;
        s.bounds[k] = mx_bounds_affine(s.scales[k], mx_lp_bounds(lp)[k], 0);
        s.values[k] = mx_bounds_clamp(s.bounds[k], 0);
    }
    compute_basic_values(&s);
    return s;
}

static double tolerance_at(double value) {
    return PRIMAL_TOLERANCE * (1 + fabs(value));
}

/* 1 above the bounds, -1 below, and 0 within. */
static int side_of(const simplex *s, int variable) {
    double value = s->values[variable], tolerance = tolerance_at(value);
    return (value > s->bounds[variable].upper + tolerance) - (value < s->bounds[variable].lower - tolerance);
}

/* Prices the sum of the violations, and if there are none the cost. Returns whether there are none. */
static bool set_prices(simplex *s) {
    bool feasible = true;
    memset(s->prices, 0, (size_t)s->n * sizeof(double));
    for (int i = 0; i < s->m; i++) {
        int side = side_of(s, s->basic[i]);
        for (int j = 0; side && j < s->n; j++)
            s->prices[j] += side * s->tableau[i * s->n + j];
        feasible = feasible && !side;
    }
    if (feasible)
        memcpy(s->prices, s->tableau + s->m * s->n, (size_t)s->n * sizeof(double));
    return feasible;
}

/* The steepest column, or after a stall the lowest variable, which is Bland's rule against cycles. */
static int choose_column(const simplex *s) {
    int chosen = -1;
    for (int j = 0; j < s->n; j++) {
        int variable = s->nonbasic[j];
        bool helps = (s->prices[j] < -DUAL_TOLERANCE && s->values[variable] < s->bounds[variable].upper) ||
                     (s->prices[j] > DUAL_TOLERANCE && s->values[variable] > s->bounds[variable].lower);
        if (helps &&
            (chosen < 0 || (s->stalled > STALLED_PIVOTS ? variable < s->nonbasic[chosen]
                                                        : fabs(s->prices[j]) > fabs(s->prices[chosen]))))
            chosen = j;
    }
    return chosen;
}

/* The bound that a variable meets next, moving at this rate. It may be infinite. */
static double next_bound(const simplex *s, int variable, double rate) {
    int side = side_of(s, variable);
    if (side * rate > 0)
        return rate * INFINITY;
    return (side ? side > 0 : rate > 0) ? s->bounds[variable].upper : s->bounds[variable].lower;
}

/* Harris's test: of the rows that block within the tolerance, the one with the largest pivot. Returns -1 if
 * none blocks before *step. */
static int choose_row(const simplex *s, int column, double direction, double *step) {
    double reach = INFINITY, largest = 0;
    int chosen = -1;
    for (int pass = 0; pass < 2 && (pass == 0 || reach < *step || chosen >= 0); pass++)
        for (int i = 0; i < s->m; i++) {
            double rate = direction * s->tableau[i * s->n + column];
            if (fabs(rate) <= LEAST_PIVOT)
                continue;
            double value = s->values[s->basic[i]],
                   distance = (next_bound(s, s->basic[i], rate) - value) / rate;
            if (pass == 0) {
                reach = fmin(reach, fmax(distance + tolerance_at(value) / fabs(2 * rate), 0));
            } else if (distance <= reach &&
                       (s->stalled > STALLED_PIVOTS ? chosen < 0 || s->basic[i] < s->basic[chosen]
                                                    : fabs(rate) > largest)) {
                chosen = i, largest = fabs(rate);
                *step = fmax(distance, 0);
            }
        }
    return chosen;
}

static void pivot(simplex *s, int row, int column) {
    double *own = s->tableau + row * s->n, inverse = 1 / own[column];
    for (int j = 0; j < s->n; j++)
        own[j] *= -inverse;
    own[column] = inverse;
    for (int i = 0; i <= s->m; i++) {
        double *other = s->tableau + i * s->n, factor = other[column];
        if (i == row || factor == 0)
            continue;
        other[column] = 0;
        for (int j = 0; j < s->n; j++) {
            double sum = other[j] + factor * own[j];
            other[j] = fabs(sum) > CANCELLED * fabs(other[j]) ? sum : 0;
        }
    }
    int leaving = s->basic[row];
    s->basic[row] = s->nonbasic[column];
    s->nonbasic[column] = leaving;
}

/* False if nothing stops the move. */
static bool move(simplex *s, int column) {
    int entering = s->nonbasic[column];
    double direction = s->prices[column] < 0 ? 1 : -1, far = next_bound(s, entering, direction);
    double step = fabs(far - s->values[entering]);
    int row = choose_row(s, column, direction, &step);
    if (isinf(step))
        return false;
    double landing =
        row < 0 ? far : next_bound(s, s->basic[row], direction * s->tableau[row * s->n + column]);
    s->values[entering] += direction * step;
    for (int i = 0; i < s->m; i++)
        s->values[s->basic[i]] += direction * step * s->tableau[i * s->n + column];
    s->values[row < 0 ? entering : s->basic[row]] = landing;
    s->stalled = step > PRIMAL_TOLERANCE ? 0 : s->stalled + 1;
    if (row >= 0)
        pivot(s, row, column);
    return true;
}

typedef struct {
    double sum, size;
} total;

static void add_least(total *bound, double factor, mx_bounds range) {
    double least = factor == 0 ? 0 : factor * (factor > 0 ? range.lower : range.upper);
    *bound = (total){bound->sum + least, bound->size + fabs(least)};
}

/* For any multipliers y, cost . x = (cost - y A) . x + y . rows, and each product is least at a bound.
 * Without the cost, a sum above 0 shows that there is no point. */
static bool is_confirmed(const simplex *s, const mx_lp *lp, bool feasible) {
    const double *matrix = (const double *)lp->matrix.data;
    double *y = mx_allocate((size_t)s->m, sizeof *y), cost = 0, weight = 0;
    for (int j = 0; j < s->n; j++)
        if (s->nonbasic[j] >= s->n && fabs(s->prices[j]) > DUAL_TOLERANCE)
            y[s->nonbasic[j] - s->n] = s->prices[j];
    total bound = {0, 0};
    for (int i = 0; i < s->m; i++) {
        y[i] = (y[i] - side_of(s, s->n + i)) * s->scales[s->n + i] / (feasible ? s->scales[s->n + s->m] : 1);
        add_least(&bound, y[i], mx_lp_bounds(lp)[s->n + i]);
        weight += fabs(y[i]);
    }
    for (int j = 0; j < s->n; j++) {
        double reduced = feasible ? lp->cost[j] : 0, size = fabs(reduced);
        for (int i = 0; i < s->m; i++) {
            reduced -= y[i] * matrix[i * s->n + j];
            size += fabs(y[i] * matrix[i * s->n + j]);
        }
        add_least(&bound, reduced,
                  fabs(reduced) > ROUNDING * size ? mx_lp_bounds(lp)[j] : (mx_bounds){lp->x[j], lp->x[j]});
        cost += lp->cost[j] * lp->x[j];
    }
    free(y);
    if (!isfinite(bound.sum))
        return false;
    return feasible ? cost - bound.sum <= GAP * fabs(cost) + ROUNDING * (1 + bound.size)
                    : bound.sum > ROUNDING * bound.size + LEAST_VIOLATION * weight;
}

mx_lp_outcome mx_lp_solve(mx_lp *lp, const mx_interruption *interruption) {
    simplex s = set_up(lp);
    bool feasible = false, stopped = true;
    int column = 0;
    for (int pivots = 1; pivots <= PIVOTS_PER_VARIABLE * (s.n + s.m + 1) && stopped && column >= 0;
         pivots++) {
        if (pivots % PIVOTS_PER_POLL == 0 && mx_interruption_is_due(interruption))
            break;
        feasible = set_prices(&s);
        column = choose_column(&s);
        stopped = column < 0 || move(&s, column);
    }
    mx_lp_outcome outcome = !stopped && feasible ? MX_LP_UNBOUNDED : MX_LP_UNDECIDED;
    if (feasible)
        compute_basic_values(&s);
    for (int j = 0; j < s.n; j++)
        lp->x[j] = mx_bounds_clamp(mx_lp_bounds(lp)[j], s.values[j] / s.scales[j]);
    if (column < 0 && is_confirmed(&s, lp, feasible))
        outcome = feasible ? MX_LP_OPTIMAL : MX_LP_INFEASIBLE;
    free(s.tableau);
    free(s.bounds);
    free(s.nonbasic);
    return outcome;
}
