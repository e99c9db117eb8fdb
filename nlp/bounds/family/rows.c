#include "nlp/bounds/family/rows.h"

#include <stdlib.h>
#include <string.h>

/* In the game, a constraint is played as the first row plus this many times itself, which caps its
 * multiplier. */
#define PENALTY 1e3
/* Vertices are added until the sum is within this share of the best that the rows allow, or this many times.
 */
#define CLOSE_ENOUGH 0.1
enum { MOST_NEW_VERTICES = 3 };
/* Narrowing an amount below this width is not worth another pass. */
#define NARROW_AMOUNT 1e-3

void mx_rows_create(mx_family_rows *rows, mx_family *family) {
    rows->family = family;
    for (int r = 0; r < MX_GAME_CAPACITY; r++)
        rows->rows[r].lines = mx_family_allocate_row(family);
    rows->best = mx_family_allocate_row(family);
    rows->spare = mx_family_allocate_row(family);
}

void mx_rows_free(mx_family_rows *rows) {
    for (int r = 0; r < MX_GAME_CAPACITY; r++)
        free(rows->rows[r].lines);
    free(rows->best);
    free(rows->spare);
}

void mx_rows_begin(mx_family_rows *rows) {
    rows->game.rows = rows->game.columns = 0;
    rows->bound = -INFINITY;
}

mx_family_row *mx_rows_next(mx_family_rows *rows) {
    return rows->game.rows < MX_GAME_CAPACITY ? &rows->rows[rows->game.rows] : NULL;
}

static void set_payoff(mx_family_rows *rows, int r, int v) {
    const mx_row_layout *layout = &rows->family->layout;
    const mx_vertex *vertex = &rows->vertices[v];
    const double *lines = rows->rows[r].lines;
    double value = 0;
    for (int j = 0; j < layout->cell->count; j++) {
        double low = mx_line_value(layout, lines, vertex->places[j][0], layout->cell->side[j].lo),
               high = mx_line_value(layout, lines, vertex->places[j][1], layout->cell->side[j].hi);
        value += (1 - vertex->high_shares[j]) * low + vertex->high_shares[j] * high;
    }
    rows->game.payoffs[r][v] =
        rows->rows[r].is_constraint ? rows->game.payoffs[0][v] + PENALTY * value : value;
}

void mx_rows_add(mx_family_rows *rows) {
    rows->rows[rows->game.rows].weight = 0;
    for (int v = 0; v < rows->game.columns; v++)
        set_payoff(rows, rows->game.rows, v);
    rows->game.rows++;
}

static void sum_rows(const mx_family_rows *rows, double *weights, double *sum) {
    for (int r = 1; r < rows->game.rows; r++)
        if (rows->rows[r].is_constraint) {
            weights[0] += weights[r];
            weights[r] *= PENALTY;
        }
    const double *lines[MX_GAME_CAPACITY];
    double positive[MX_GAME_CAPACITY];
    int count = 0;
    for (int r = 0; r < rows->game.rows; r++) {
        lines[count] = rows->rows[r].lines;
        positive[count] = weights[r];
        count += weights[r] > 0;
    }
    rows->family->kernels->sum_rows(&rows->family->layout, count, positive, lines, sum);
}

static void add_vertex(mx_family_rows *rows, const mx_slot_chords *chords, const double *lambda) {
    const mx_cell *cell = &rows->family->node->cell;
    mx_vertex *vertex = &rows->vertices[rows->game.columns];
    memcpy(vertex->places, chords->places, sizeof vertex->places);
    for (int j = 0; j < cell->count; j++) {
        double width = mx_interval_width(cell->side[j]);
        vertex->lambda[j] = lambda[j];
        vertex->high_shares[j] = width > 0 ? (lambda[j] - cell->side[j].lo) / width : 1;
    }
    for (int r = 0; r < rows->game.rows; r++)
        set_payoff(rows, r, rows->game.columns);
    rows->game.columns++;
}

/* Keeps the sum with these weights if it is the best yet, and adds its vertex. */
static void try_weights(mx_family_rows *rows, double *weights) {
    const mx_family *family = rows->family;
    mx_slot_chords chords;
    double lambda[MX_CELL_CAPACITY], price;
    sum_rows(rows, weights, rows->spare);
    family->kernels->find_chords(&family->layout, rows->spare, &chords);
    double value = chords.constant + mx_family_fill(&family->node->cell, chords.slopes, lambda, &price);
    if (value > rows->bound || rows->game.columns == 0) {
        double *lines = rows->spare;
        rows->spare = rows->best;
        rows->best = lines;
        rows->chords = chords;
        rows->bound = value;
        for (int r = 0; r < rows->game.rows; r++)
            rows->rows[r].weight = weights[r];
    }
    if (rows->game.columns < MX_GAME_CAPACITY)
        add_vertex(rows, &chords, lambda);
}

static void keep_heaviest(mx_family_rows *rows, double *weights) {
    const mx_family *family = rows->family;
    mx_family_mean *mean = &rows->least;
    double total = 0;
    mean->to_middle = 0;
    for (mean->count = 0; mean->count < MX_MAX_MIXED; mean->count++) {
        int v = 0;
        for (int other = 1; other < rows->game.columns; other++)
            v = weights[other] > weights[v] ? other : v;
        if (weights[v] == 0)
            break;
        total += mean->weights[mean->count] = weights[v];
        weights[v] = 0;
        for (int j = 0; j < family->slot_count; j++) {
            int place = rows->vertices[v].places[j][rows->vertices[v].high_shares[j] > 0.5];
            mean->points[mean->count].members[j] = family->slots[j].members[place - family->layout.starts[j]];
            mean->points[mean->count].lambda[j] = rows->vertices[v].lambda[j];
        }
    }
    for (int i = 0; i < mean->count; i++)
        mean->weights[i] /= total;
}

mx_family_point mx_rows_point(const mx_family_rows *rows, int which) {
    const mx_family_mean *mean = &rows->least;
    mx_family_point point = mean->points[which];
    for (int j = 0; j < rows->family->slot_count; j++) {
        point.lambda[j] = 0;
        for (int i = 0; i < mean->count; i++)
            point.lambda[j] += mean->weights[i] * mean->points[i].lambda[j];
    }
    return point;
}

double mx_rows_value(const mx_family_rows *rows, int row, const mx_family_point *point) {
    const mx_family *family = rows->family;
    double value = 0;
    for (int j = 0; j < family->slot_count; j++)
        value += mx_line_value(&family->layout, rows->rows[row].lines,
                               mx_family_place(family, j, point->members[j]), point->lambda[j]);
    return value;
}

static bool contract_cell(mx_cell *cell, const mx_slot_chords *chords) {
    mx_cell_row row = {{0}};
    for (int j = 0; j < cell->count; j++)
        row.at[j] = -chords->slopes[j] - chords->constant;
    return mx_cell_contract(cell, &row);
}

/* The bound was only an estimate. */
static bool is_proved_empty(const mx_family_rows *rows) {
    mx_cell cell = rows->family->node->cell;
    return !contract_cell(&cell, &rows->chords);
}

bool mx_rows_combine(mx_family_rows *rows) {
    double row_weights[MX_GAME_CAPACITY] = {1}, vertex_weights[MX_GAME_CAPACITY] = {1};
    if (rows->game.columns == 0)
        try_weights(rows, row_weights);
    for (int added = 0; rows->game.rows > 1 && !(rows->bound > 0); added++) {
        double value = mx_game_solve(&rows->game, row_weights, vertex_weights);
        if (added == MOST_NEW_VERTICES || rows->bound >= value - CLOSE_ENOUGH * fabs(value))
            break;
        try_weights(rows, row_weights);
    }
    keep_heaviest(rows, vertex_weights);
    return !(rows->bound > 0 && is_proved_empty(rows));
}

/* With any price, a row is  price + sum_j (line_j - price lambda_j).  A member is removed if it alone makes
 * that positive, at both ends of its side and with every other slot at its least. Returns the share kept. */
static double remove_dear_members(mx_family *family, const double *lines, const mx_slot_chords *chords) {
    const mx_row_layout *layout = &family->layout;
    const mx_cell *cell = layout->cell;
    double lambda[MX_CELL_CAPACITY], terms[MX_CELL_CAPACITY], price, kept = 1;
    mx_family_fill(cell, chords->slopes, lambda, &price);
    double total = price - MX_FAMILY_MARGIN * fabs(price);
    for (int j = 0; j < cell->count; j++) {
        terms[j] = mx_min(chords->ends[j][0] - price * cell->side[j].lo,
                          chords->ends[j][1] - price * cell->side[j].hi);
        total += terms[j] - MX_FAMILY_MARGIN * fabs(terms[j]);
    }
    for (int j = 1; j < cell->count; j++) {
        const mx_slot *slot = &family->slots[j];
        mx_interval side = cell->side[j];
        double low_room = terms[j] - total + price * side.lo, high_room = terms[j] - total + price * side.hi;
        int removed = 0;
        for (int i = 0, place = layout->starts[j]; i < slot->count && slot->count > 1; i++, place++)
            if ((mx_line_value(layout, lines, place, side.lo) > low_room) &
                (mx_line_value(layout, lines, place, side.hi) > high_room)) {
                mx_family_remove(family, family->node, j, slot->members[i]);
                removed++;
            }
        kept *= 1 - (double)removed / slot->count;
    }
    return kept;
}

/* The chords must be those of the cell as it is. */
static bool contract_by(mx_family *family, const double *lines, const mx_slot_chords *chords, double *left) {
    *left = mx_min(remove_dear_members(family, lines, chords), *left);
    return contract_cell(&family->node->cell, chords);
}

bool mx_rows_contract(mx_family_rows *rows, double *left) {
    mx_family *family = rows->family;
    const mx_cell *cell = &family->node->cell, before = *cell;
    *left = 1;
    if (!contract_by(family, rows->best, &rows->chords, left))
        return false;
    for (int r = 0; r < rows->game.rows && rows->game.rows > 1; r++) {
        mx_slot_chords chords;
        family->kernels->find_chords(&family->layout, rows->rows[r].lines, &chords);
        if (!contract_by(family, rows->rows[r].lines, &chords, left))
            return false;
    }
    for (int j = 0; j < cell->count; j++)
        *left *= (mx_interval_width(cell->side[j]) + NARROW_AMOUNT) /
                 (mx_interval_width(before.side[j]) + NARROW_AMOUNT);
    return true;
}
