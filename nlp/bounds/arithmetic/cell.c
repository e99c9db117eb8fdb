#include "nlp/bounds/arithmetic/cell.h"

/* Left on each side by mx_cell_tighten. Without it, rounding in a side near 1 would swamp a side near 1e-15.
 */
#define SUM_PADDING 1e-13

mx_cell mx_cell_whole(int count) {
    mx_cell cell = {.count = count};
    for (int j = 0; j < count; j++)
        cell.side[j] = (mx_interval){0, 1 + SUM_PADDING};
    return cell;
}

bool mx_cell_tighten(mx_cell *cell) {
    mx_interval rest = {1 - SUM_PADDING, 1 + SUM_PADDING};
    for (int j = 0; j < cell->count; j++)
        rest = mx_interval_subtract(rest, cell->side[j]);
    if (rest.lo > 0 || rest.hi < 0)
        return false;
    for (int j = 0; j < cell->count; j++) {
        mx_interval *side = &cell->side[j];
        *side = mx_interval_intersect(*side, mx_interval_outward(side->hi + rest.lo, side->lo + rest.hi));
        if (mx_interval_is_empty(*side))
            return false;
    }
    return true;
}

static double unassigned(const mx_cell *cell) {
    double rest = 1;
    for (int j = 0; j < cell->count; j++)
        rest -= cell->side[j].lo;
    return rest;
}

void mx_cell_centre(const mx_cell *cell, double *lambda) {
    double widths = 0;
    for (int j = 0; j < cell->count; j++)
        widths += mx_interval_width(cell->side[j]);
    double share = mx_min(mx_max(unassigned(cell) / widths, 0), 1);
    for (int j = 0; j < cell->count; j++)
        lambda[j] = cell->side[j].lo + share * mx_interval_width(cell->side[j]);
}

/* The coefficient at which filling the sides, best first, uses up the unit sum. */
static double marginal_price(const mx_cell *cell, const double *at) {
    double rest = unassigned(cell), price = -INFINITY, lowest = INFINITY;
    for (int j = 0; j < cell->count; j++) {
        double filled = 0;
        for (int k = 0; k < cell->count; k++)
            filled += at[k] >= at[j] ? mx_interval_width(cell->side[k]) : 0;
        price = mx_max(filled >= rest ? at[j] : -INFINITY, price);
        lowest = mx_min(at[j], lowest);
    }
    return mx_max(price, lowest);
}

/* On the simplex, at . lambda = price + sum (at_j - price) lambda_j, so this is a bound for any price. */
static double upper_bound(const mx_cell *cell, const double *at, double price) {
    double sum = price;
    for (int j = 0; j < cell->count; j++) {
        double slope = mx_round_up(at[j] - price);
        double gain = mx_max(slope * cell->side[j].lo, slope * cell->side[j].hi);
        sum = mx_round_up(sum + mx_round_up(gain));
    }
    return sum;
}

static double maximum(const mx_cell *cell, const mx_cell_row *row) {
    return upper_bound(cell, row->at, marginal_price(cell, row->at));
}

mx_interval mx_cell_range(const mx_cell *cell, const mx_form *form) {
    mx_cell_row upper = mx_cell_row_at_least_zero(cell->count, form),
                lower = mx_cell_row_at_most_zero(cell->count, form);
    return (mx_interval){-maximum(cell, &lower), maximum(cell, &upper)};
}

/* top / bottom = rho + (top - rho bottom) / bottom for any rho. */
mx_interval mx_cell_ratio(const mx_cell *cell, const mx_form *top, const mx_form *bottom,
                          mx_interval bottom_range) {
    double centre[MX_CELL_CAPACITY], top_value = 0, bottom_value = 0;
    mx_cell_centre(cell, centre);
    for (int j = 0; j < cell->count; j++) {
        top_value += top->at[j].hi * centre[j];
        bottom_value += bottom->at[j].hi * centre[j];
    }
    double rho = top_value / bottom_value;
    mx_form excess = mx_form_combine(cell->count, top, mx_interval_point(-rho), bottom);
    return mx_interval_shift(mx_interval_divide(mx_cell_range(cell, &excess), bottom_range), rho);
}

/* Moving lambda_j off its best end costs |at_j - price| per unit, and there is only `slack` to spend. */
bool mx_cell_contract(mx_cell *cell, const mx_cell_row *row) {
    double price = marginal_price(cell, row->at), slack = upper_bound(cell, row->at, price);
    if (slack < 0)
        return false;
    for (int j = 0; j < cell->count; j++) {
        mx_interval *side = &cell->side[j];
        double slope = mx_round_up(row->at[j] - price), reach = mx_round_up(slack / fabs(slope));
        if (slope > 0)
            side->lo = mx_max(mx_round_down(side->hi - reach), side->lo);
        else if (slope < 0)
            side->hi = mx_min(mx_round_up(side->lo + reach), side->hi);
    }
    return mx_cell_tighten(cell);
}

bool mx_cell_is_cut_by(const mx_cell *cell, const mx_cell_row *row) {
    mx_cell_row opposite;
    for (int j = 0; j < cell->count; j++) {
        if (!isfinite(row->at[j]))
            return false;
        opposite.at[j] = -row->at[j];
    }
    return maximum(cell, &opposite) > 0;
}

mx_cell_row mx_cell_row_at_least_zero(int count, const mx_form *form) {
    mx_cell_row row = {{0}};
    for (int j = 0; j < count; j++)
        row.at[j] = form->at[j].hi;
    return row;
}

mx_cell_row mx_cell_row_at_most_zero(int count, const mx_form *form) {
    mx_cell_row row = {{0}};
    for (int j = 0; j < count; j++)
        row.at[j] = -form->at[j].lo;
    return row;
}

mx_form mx_form_combine(int count, const mx_form *a, mx_interval factor, const mx_form *b) {
    mx_form sum;
    for (int j = 0; j < count; j++)
        sum.at[j] = mx_interval_add(a->at[j], mx_interval_multiply(factor, b->at[j]));
    return sum;
}
