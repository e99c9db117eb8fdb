#include "nlp/bounds/linear/simplex.h"

#include "config.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

/* The method works on quantities: each variable, then each row. As many as there are variables are held at a
 * limit, one for each column of the tableau, and each line gives another in terms of those. Columns are
 * contiguous, so that pivots and ratio tests run in vectors, with no sum across their lanes. */
enum { LANES = 4, PIVOTS_PER_VARIABLE = 8 };
static const double FEASIBILITY_TOLERANCE = 1e-9, PIVOT_TOLERANCE = 1e-9, COST_TOLERANCE = 1e-7;

typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));
typedef int64_t lane_mask __attribute__((vector_size(LANES * sizeof(double))));
#define CHOOSE(mask, yes, no) ((lanes)(((mask) & (lane_mask)(yes)) | (~(mask) & (lane_mask)(no))))
#define AT(array, i) (*(lanes *)((array) + (i)))

#ifdef HAVE_X86_KERNELS
#define VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define VECTORISED
#endif

struct mx_simplex {
    int count, line_count, padded; /* the last is line_count, up to a whole vector */
    int stride;
    double *tableau;

    /* By line. */
    int *basic;
    double *value, *lower, *upper;

    /* By column. The quantity can move by `room`, whose sign says at which limit it is. */
    int held[MX_BOX_MAX_VARIABLES];
    double at[MX_BOX_MAX_VARIABLES], room[MX_BOX_MAX_VARIABLES], cost[MX_BOX_MAX_VARIABLES];

    /* By variable: its line, or -1 - its column. */
    int place[MX_BOX_MAX_VARIABLES];
    double vertex[MX_BOX_MAX_VARIABLES];
};

mx_simplex *mx_simplex_create(int row_capacity) {
    mx_simplex *s = mx_allocate(1, sizeof *s);
    s->stride = (row_capacity / LANES + 1) * LANES;
    size_t lines = (size_t)s->stride;
    s->tableau = mx_allocate((MX_BOX_MAX_VARIABLES + 3) * lines, sizeof(double));
    s->value = s->tableau + MX_BOX_MAX_VARIABLES * lines;
    s->lower = s->value + lines;
    s->upper = s->lower + lines;
    s->basic = mx_allocate(lines, sizeof(int));
    return s;
}

void mx_simplex_free(mx_simplex *s) {
    free(s->tableau);
    free(s->basic);
    free(s);
}

static double *column_of(const mx_simplex *s, int column) {
    return s->tableau + (ptrdiff_t)column * s->stride;
}

void mx_simplex_reset(mx_simplex *s, int count, const double *guide) {
    s->count = count;
    s->line_count = 0;
    double norm = DBL_MIN;
    for (int k = 0; k < count; k++)
        norm += fabs(guide[k]);
    for (int k = 0; k < count; k++) {
        /* Unequal costs keep the method from cycling. */
        s->cost[k] = (isfinite(norm) ? guide[k] / norm : 0) + 1e-5 / (k + 3);
        s->held[k] = k;
        s->place[k] = -1 - k;
        s->at[k] = s->cost[k] > 0 ? -1 : 1;
        s->room[k] = -2 * s->at[k];
    }
}

void mx_simplex_add_row(mx_simplex *s, const double *slope, double lower, double upper, double scale) {
    int line = s->line_count++;
    double value = 0;
    for (int k = 0; k < s->count; k++)
        value += s->at[k] * (column_of(s, k)[line] = scale * slope[k]);
    s->basic[line] = s->count + line;
    s->value[line] = value;
    s->lower[line] = scale * lower;
    s->upper[line] = scale * upper;
}

/* Moves a column's quantity by the step. If that brings a line's to a limit, the two change places; for the
 * line -1 it has crossed its own room. */
VECTORISED static void pivot(mx_simplex *s, int column, double step, int line, bool at_lower) {
    int padded = s->padded, count = s->count;
    double *entering = column_of(s, column), *value = s->value;
    for (int i = 0; i < padded; i += LANES)
        AT(value, i) += step * AT(entering, i);
    if (line < 0) {
        s->at[column] += step;
        s->room[column] = -s->room[column];
        return;
    }
    double inverse = 1 / entering[line], cost = s->cost[column];
    for (int j = 0; j < count; j++) {
        double *other = column_of(s, j), factor = -inverse * other[line];
        if (j == column)
            continue;
        s->cost[j] += factor * cost;
        for (int i = 0; i < padded; i += LANES)
            AT(other, i) += factor * AT(entering, i);
        other[line] = factor;
    }
    for (int i = 0; i < padded; i += LANES)
        AT(entering, i) *= inverse;
    entering[line] = inverse;
    s->cost[column] = cost * inverse;

    double at = s->at[column], far = at + s->room[column], width = s->upper[line] - s->lower[line];
    s->at[column] = at_lower ? s->lower[line] : s->upper[line];
    s->room[column] = at_lower ? width : -width;
    value[line] = at + step;
    s->lower[line] = mx_min(at, far);
    s->upper[line] = mx_max(at, far);
    int leaving = s->basic[line];
    s->basic[line] = s->held[column];
    s->held[column] = leaving;
    if (leaving < count)
        s->place[leaving] = -1 - column;
    if (s->basic[line] < count)
        s->place[s->basic[line]] = line;
}

static void note_vertex(mx_simplex *s) {
    for (int k = 0; k < s->count; k++)
        s->vertex[k] = *(s->place[k] >= 0 ? &s->value[s->place[k]] : &s->at[-1 - s->place[k]]);
}

/* Of the rows that are held, from a weight for each column. */
static void list_multipliers(const mx_simplex *s, const double *weights, mx_multipliers *multipliers) {
    int listed = 0;
    for (int j = 0; j < s->count; j++) {
        multipliers->row[listed] = s->held[j] - s->count;
        multipliers->weight[listed] = weights[j];
        listed += s->held[j] >= s->count;
    }
    multipliers->count = listed;
}

/* The greatest score, if it is above the least, and its line; otherwise the line is -1. */
static inline int best_lane(const lanes *scores, const lanes *lines, double *least) {
    double line = -1;
    for (int lane = 0; lane < LANES; lane++) {
        bool better = (*scores)[lane] > *least || ((*scores)[lane] == *least && (*lines)[lane] < line);
        line = better ? (*lines)[lane] : line;
        *least = mx_max((*scores)[lane], *least);
    }
    return (int)line;
}

/* The line whose quantity is furthest outside its limits, or -1. */
VECTORISED static int most_violated(const mx_simplex *s) {
    lanes worst = {0}, found = {0}, lines = {0, 1, 2, 3};
    for (int i = 0; i < s->padded; i += LANES, lines += LANES) {
        lanes below = AT(s->lower, i) - AT(s->value, i), above = AT(s->value, i) - AT(s->upper, i);
        lanes outside = CHOOSE(below > above, below, above);
        lane_mask worse = outside > worst;
        worst = CHOOSE(worse, outside, worst);
        found = CHOOSE(worse, lines, found);
    }
    return best_lane(&worst, &found, &(double){FEASIBILITY_TOLERANCE});
}

/* The column that moves the line's quantity in the direction at the least cost, or -1. */
static int cheapest_column(const mx_simplex *s, int line, double direction) {
    int column = -1;
    double best = 0;
    for (int j = 0; j < s->count; j++) {
        double rate = direction * copysign(1, s->room[j]) * column_of(s, j)[line];
        double yield = (rate > PIVOT_TOLERANCE) * rate / (fabs(s->cost[j]) + 1e-12);
        column = yield > best ? j : column;
        best = mx_max(yield, best);
    }
    return column;
}

static void list_ray(const mx_simplex *s, int line, double direction, mx_multipliers *ray) {
    double weights[MX_BOX_MAX_VARIABLES];
    for (int j = 0; j < s->count; j++)
        weights[j] = -direction * column_of(s, j)[line];
    list_multipliers(s, weights, ray);
    ray->row[ray->count] = s->basic[line] - s->count;
    ray->weight[ray->count] = direction;
    ray->count += s->basic[line] >= s->count;
}

/* The dual method. */
bool mx_simplex_find_vertex(mx_simplex *s, mx_multipliers *ray) {
    for (s->padded = s->line_count; s->padded % LANES != 0; s->padded++) {
        for (int j = 0; j < s->count; j++)
            column_of(s, j)[s->padded] = 0;
        s->value[s->padded] = 0;
        s->lower[s->padded] = -1;
        s->upper[s->padded] = 1;
    }
    bool found = true;
    for (int pivots = 0, line; pivots < PIVOTS_PER_VARIABLE * s->count && (line = most_violated(s)) >= 0;
         pivots++) {
        bool below = s->value[line] < s->lower[line];
        int column = cheapest_column(s, line, below ? 1 : -1);
        found = column >= 0;
        if (!found) {
            list_ray(s, line, below ? 1 : -1, ray);
            break;
        }
        double change = (below ? s->lower[line] : s->upper[line]) - s->value[line];
        pivot(s, column, change / column_of(s, column)[line], line, below);
    }
    note_vertex(s);
    return found;
}

/* The line that first reaches a limit as the column's quantity crosses its room, or -1; and the share of the
 * room at which it does. */
VECTORISED static int ratio_test(const mx_simplex *s, int column, double *share) {
    const double *entries = column_of(s, column);
    double room = s->room[column], least = PIVOT_TOLERANCE * fabs(room);
    lanes zero = {0}, tiny = zero + 1e-30, fastest = zero, found = zero, lines = {0, 1, 2, 3};
    for (int i = 0; i < s->padded; i += LANES, lines += LANES) {
        lanes move = room * AT(entries, i), value = AT(s->value, i);
        lane_mask rises = move > zero;
        lanes space = CHOOSE(rises, AT(s->upper, i) - value, value - AT(s->lower, i));
        move = CHOOSE(rises, move, -move);
        lanes pace = CHOOSE(move > least, move, zero) / CHOOSE(space > tiny, space, tiny);
        lane_mask faster = pace > fastest;
        fastest = CHOOSE(faster, pace, fastest);
        found = CHOOSE(faster, lines, found);
    }
    double pace = 1;
    int line = best_lane(&fastest, &found, &pace);
    *share = 1 / pace;
    return line;
}

/* The column whose whole room would lower the cost most, or -1 at the minimum. */
static int steepest_column(const mx_simplex *s) {
    int column = -1;
    double best = COST_TOLERANCE;
    for (int j = 0; j < s->count; j++) {
        double gain = -s->cost[j] * s->room[j];
        column = gain > best ? j : column;
        best = mx_max(gain, best);
    }
    return column;
}

/* The primal method. */
bool mx_simplex_minimise(mx_simplex *s, const double *cost, double enough, mx_multipliers *multipliers) {
    double total = 0;
    memset(s->cost, 0, (size_t)s->count * sizeof(double));
    for (int k = 0; k < s->count; k++) {
        if (cost[k] == 0)
            continue;
        total += cost[k] * s->vertex[k];
        if (s->place[k] < 0)
            s->cost[-1 - s->place[k]] += cost[k];
        for (int j = 0; j < s->count && s->place[k] >= 0; j++)
            s->cost[j] += cost[k] * column_of(s, j)[s->place[k]];
    }
    for (int pivots = 0, column;
         pivots < PIVOTS_PER_VARIABLE * s->count && !(total < enough) && (column = steepest_column(s)) >= 0;
         pivots++) {
        double share;
        int line = ratio_test(s, column, &share);
        double step = share * s->room[column];
        total += step * s->cost[column];
        pivot(s, column, step, line, line >= 0 && s->room[column] * column_of(s, column)[line] < 0);
    }
    note_vertex(s);
    list_multipliers(s, s->cost, multipliers);
    return !(total < enough);
}

const double *mx_simplex_vertex(const mx_simplex *s) {
    return s->vertex;
}
