#include "nlp/bounds/polytope.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"

/* The method works on quantities: first each xi, then each row's value over its norm, so all lie in [-1, 1].
 * As many as there are xi are held at a limit; each line of the tableau gives another in terms of those. */
enum { LANES = 4, WIDTH = (MX_MAX_VARIABLES + LANES - 1) / LANES * LANES, PIVOTS_PER_VARIABLE = 8 };

static const double FEASIBILITY_TOLERANCE = 1e-9, PIVOT_TOLERANCE = 1e-9, COST_TOLERANCE = 1e-7;

typedef struct {
    double slope[MX_MAX_VARIABLES];
    double lower, upper; /* finite limits on slope . xi */
    double norm;         /* at least sum_k |slope_k| */
} row;

struct mx_polytope {
    int capacity, row_count, count, stride;
    bool empty;
    row *rows;
    double *tableau;               /* a line for each row, then one for the cost */
    double *value, *lower, *upper; /* of each quantity */
    int *basic;                    /* the quantity of each line */
    int held[MX_MAX_VARIABLES];    /* the quantity of each column */
};

mx_polytope *mx_polytope_create(int row_capacity) {
    size_t rows = (size_t)row_capacity;
    mx_polytope *p = mx_allocate(1, sizeof *p);
    p->capacity = row_capacity;
    p->rows = mx_allocate(rows, sizeof *p->rows);
    p->tableau = mx_allocate((rows + 1) * WIDTH, sizeof *p->tableau);
    p->value = mx_allocate(rows + MX_MAX_VARIABLES, sizeof *p->value);
    p->lower = mx_allocate(rows + MX_MAX_VARIABLES, sizeof *p->lower);
    p->upper = mx_allocate(rows + MX_MAX_VARIABLES, sizeof *p->upper);
    p->basic = mx_allocate(rows, sizeof *p->basic);
    return p;
}

void mx_polytope_free(mx_polytope *p) {
    free(p->rows);
    free(p->tableau);
    free(p->value);
    free(p->lower);
    free(p->upper);
    free(p->basic);
    free(p);
}

void mx_polytope_reset(mx_polytope *p, const mx_space *space) {
    p->count = space->count;
    p->stride = (space->count + LANES - 1) / LANES * LANES;
    p->row_count = 0;
    p->empty = false;
}

void mx_polytope_require(mx_polytope *p, const mx_affine *form, double lower, double upper) {
    if (form->range.lo > upper || form->range.hi < lower)
        p->empty = true;
    if (!isfinite(form->error + form->norm) || p->row_count == p->capacity)
        return;
    row *r = &p->rows[p->row_count];
    double norm = 0;
    for (int k = 0; k < p->count; k++) {
        r->slope[k] = form->slope[k];
        norm += fabs(form->slope[k]);
    }
    r->norm = mx_affine_inflate(norm);
    mx_interval rest =
        mx_interval_add(mx_interval_point(form->centre), (mx_interval){-form->error, form->error});
    r->lower = isfinite(lower) ? mx_interval_subtract(mx_interval_point(lower), rest).lo : -INFINITY;
    r->upper = isfinite(upper) ? mx_interval_subtract(mx_interval_point(upper), rest).hi : INFINITY;
    if (r->lower > r->norm || r->upper < -r->norm)
        p->empty = true;
    else if (r->lower > -r->norm || r->upper < r->norm)
        p->row_count++;
    r->lower = r->lower > -r->norm ? r->lower : -r->norm;
    r->upper = r->upper < r->norm ? r->upper : r->norm;
}

static double *line_of(const mx_polytope *p, int line) {
    return p->tableau + line * p->stride;
}

/* The only step that a proof rests on. For any multipliers y,
 *     cost . xi = sum_r y_r (row_r . xi) + (cost - sum_r y_r row_r) . xi,
 * where each row lies within its limits and |xi_k| <= 1. Here y is factor times a line of the tableau. */
static double verified_minimum(const mx_polytope *p, const double *cost, const double *line, double factor) {
    double residual[MX_MAX_VARIABLES], bound = 0, magnitude = 0;
    for (int k = 0; k < p->count; k++) {
        residual[k] = cost[k];
        magnitude += fabs(cost[k]);
    }
    for (int j = 0; j < p->count; j++) {
        if (p->held[j] < p->count)
            continue;
        const row *r = &p->rows[p->held[j] - p->count];
        double y = factor * line[j] / r->norm;
        bound += y * (y > 0 ? r->lower : r->upper);
        magnitude += fabs(y) * r->norm;
        for (int k = 0; k < p->count; k++)
            residual[k] -= y * r->slope[k];
    }
    for (int k = 0; k < p->count; k++)
        bound -= fabs(residual[k]);
    bound -= mx_affine_rounding(4 * magnitude);
    return isfinite(bound) ? bound : -INFINITY;
}

static void add_multiple(int stride, double factor, const double *restrict source, double *restrict sum) {
    for (int k = 0; k < stride; k += LANES)
        for (int lane = 0; lane < LANES; lane++)
            sum[k + lane] += factor * source[k + lane];
}

static void move(mx_polytope *p, int column, double step) {
    p->value[p->held[column]] += step;
    for (int i = 0; i < p->row_count; i++)
        p->value[p->basic[i]] += step * line_of(p, i)[column];
}

static void exchange(mx_polytope *p, int line, int column) {
    double *pivot = line_of(p, line), inverse = 1 / pivot[column], change[WIDTH];
    for (int j = 0; j < p->stride; j++)
        change[j] = pivot[j] *= -inverse;
    pivot[column] = inverse;
    change[column] = inverse - 1;
    for (int i = 0; i <= p->row_count; i++) {
        double *other = line_of(p, i);
        if (i != line && other[column] != 0)
            add_multiple(p->stride, other[column], change, other);
    }
    int leaving = p->basic[line];
    p->basic[line] = p->held[column];
    p->held[column] = leaving;
}

/* 1 if the column's quantity is held at its lower limit and so may rise, else -1. */
static double freedom(const mx_polytope *p, int column) {
    int q = p->held[column];
    return p->value[q] - p->lower[q] < p->upper[q] - p->value[q] ? 1 : -1;
}

static void start_at_corner(mx_polytope *p, const mx_affine *guide) {
    memset(p->tableau, 0, sizeof(double) * (size_t)((p->row_count + 1) * p->stride));
    double *cost = line_of(p, p->row_count), norm = DBL_MIN;
    for (int k = 0; k < p->count; k++)
        norm += fabs(guide->slope[k]);
    for (int k = 0; k < p->count; k++) {
        /* Unequal costs keep the method from cycling. */
        cost[k] = (isfinite(norm) ? guide->slope[k] / norm : 0) + 1e-5 / (k + 3);
        p->held[k] = k;
        p->lower[k] = -1;
        p->upper[k] = 1;
        p->value[k] = cost[k] > 0 ? -1 : 1;
    }
    for (int i = 0; i < p->row_count; i++) {
        const row *r = &p->rows[i];
        double *line = line_of(p, i), scale = 1 / r->norm, value = 0;
        for (int k = 0; k < p->count; k++) {
            line[k] = scale * r->slope[k];
            value += line[k] * p->value[k];
        }
        int q = p->basic[i] = p->count + i;
        p->lower[q] = scale * r->lower;
        p->upper[q] = scale * r->upper;
        p->value[q] = value;
    }
}

/* The line whose quantity is furthest outside its limits and the change that it needs, or -1. */
static int most_violated(const mx_polytope *p, double *change) {
    int line = -1;
    *change = FEASIBILITY_TOLERANCE;
    for (int i = 0; i < p->row_count; i++) {
        int q = p->basic[i];
        double below = p->lower[q] - p->value[q], above = p->value[q] - p->upper[q];
        if (below > fabs(*change) || above > fabs(*change)) {
            line = i;
            *change = below > above ? below : -above;
        }
    }
    return line;
}

/* The column that moves the line's quantity in the direction at the least cost, or -1. */
static int cheapest_column(const mx_polytope *p, int line, double direction) {
    const double *gain = line_of(p, line), *cost = line_of(p, p->row_count);
    int column = -1;
    double least = INFINITY;
    for (int j = 0; j < p->count; j++) {
        double rate = direction * freedom(p, j) * gain[j], price = fabs(cost[j]) + 1e-12;
        if (rate > PIVOT_TOLERANCE && price < least * rate) {
            column = j;
            least = price / rate;
        }
    }
    return column;
}

static bool proves_unreachable(const mx_polytope *p, int line, double direction) {
    double cost[MX_MAX_VARIABLES] = {0};
    int q = p->basic[line];
    if (q < p->count) {
        cost[q] = -direction;
        return verified_minimum(p, cost, line_of(p, line), -direction) > 1;
    }
    const row *r = &p->rows[q - p->count];
    for (int k = 0; k < p->count; k++)
        cost[k] = -direction * r->slope[k];
    double limit = direction > 0 ? -r->lower : r->upper;
    return verified_minimum(p, cost, line_of(p, line), -direction * r->norm) > limit;
}

/* The dual simplex method. */
bool mx_polytope_enter(mx_polytope *p, const mx_affine *guide) {
    if (p->empty)
        return false;
    start_at_corner(p, guide);
    for (int pivots = 0; pivots < PIVOTS_PER_VARIABLE * p->count; pivots++) {
        double change;
        int line = most_violated(p, &change);
        if (line < 0)
            break;
        double direction = change > 0 ? 1 : -1;
        int column = cheapest_column(p, line, direction);
        if (column < 0)
            return !proves_unreachable(p, line, direction);
        move(p, column, change / line_of(p, line)[column]);
        exchange(p, line, column);
    }
    return true;
}

/* One step of the primal simplex method; false at the minimum. */
static bool descend(mx_polytope *p) {
    const double *cost = line_of(p, p->row_count);
    int column = -1, line = -1;
    double best = COST_TOLERANCE;
    for (int j = 0; j < p->count; j++) {
        double gain = -freedom(p, j) * cost[j] * (p->upper[p->held[j]] - p->lower[p->held[j]]);
        if (gain > best) {
            column = j;
            best = gain;
        }
    }
    if (column < 0)
        return false;
    double direction = freedom(p, column), step = p->upper[p->held[column]] - p->lower[p->held[column]];
    for (int i = 0; i < p->row_count; i++) {
        int q = p->basic[i];
        double rate = direction * line_of(p, i)[column];
        double room = rate > 0 ? p->upper[q] - p->value[q] : p->value[q] - p->lower[q];
        room = room > 0 ? room : 0;
        if (room < step * fabs(rate) && fabs(rate) > PIVOT_TOLERANCE) {
            line = i;
            step = room / fabs(rate);
        }
    }
    move(p, column, direction * step);
    if (line >= 0)
        exchange(p, line, column);
    return true;
}

double mx_polytope_minimum(mx_polytope *p, const mx_affine *form, double sign) {
    double cost[MX_MAX_VARIABLES], norm = DBL_MIN, *line = line_of(p, p->row_count);
    for (int k = 0; k < p->count; k++) {
        cost[k] = sign * form->slope[k];
        norm += fabs(cost[k]);
    }
    if (!isfinite(form->error + form->norm))
        return -INFINITY;
    for (int j = 0; j < p->count; j++)
        line[j] = p->held[j] < p->count ? cost[p->held[j]] / norm : 0;
    for (int i = 0; i < p->row_count; i++)
        if (p->basic[i] < p->count && cost[p->basic[i]] != 0)
            add_multiple(p->stride, cost[p->basic[i]] / norm, line_of(p, i), line);
    for (int pivots = 0; pivots < PIVOTS_PER_VARIABLE * p->count && descend(p); pivots++)
        continue;
    double linear = verified_minimum(p, cost, line, norm);
    return sign * form->centre + linear - form->error -
           mx_affine_rounding(fabs(form->centre) + fabs(linear) + form->error);
}

const double *mx_polytope_vertex(const mx_polytope *p) {
    return p->value;
}
