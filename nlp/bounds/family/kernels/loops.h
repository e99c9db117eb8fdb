/* The family kernels of one instruction set, whose header in nlp/thermo/kernels/ must come first. */
#ifndef MX_NLP_BOUNDS_FAMILY_KERNELS_LOOPS_H
#define MX_NLP_BOUNDS_FAMILY_KERNELS_LOOPS_H

#include "nlp/bounds/family/kernels/kernels.h"

/* 1,024 roundings. */
#define RANGE_MARGIN 0x1p-43
/* 128 roundings. */
#define CHORD_MARGIN 0x1p-46
/* A side narrower than this, relatively, has no chord worth its rounding. */
#define NARROW_SIDE 1e-6
#define LARGEST_LINE 1e100

/* No lane may be NaN. */
KERNEL double least_lane(lanes v) {
    double halves[2] = {mx_min(v[0], v[WIDTH - 2]), mx_min(v[1], v[WIDTH - 1])};
    return mx_min(halves[0], halves[1]);
}

KERNEL double greatest_lane(lanes v) {
    double halves[2] = {mx_max(v[0], v[WIDTH - 2]), mx_max(v[1], v[WIDTH - 1])};
    return mx_max(halves[0], halves[1]);
}

KERNEL mx_interval gather_members(const double *all, int length, const int *members, double *values) {
    lanes least = spread(INFINITY), most = -least;
    for (int i = 0; i < length; i += WIDTH) {
        lanes value = {0};
#pragma GCC unroll 4
        for (int lane = 0; lane < WIDTH; lane++)
            value[lane] = all[members[i + lane]];
        store(values + i, value);
        least = lanes_min(value, least);
        most = lanes_max(value, most);
    }
    return (mx_interval){least_lane(least), greatest_lane(most)};
}

/* For any price p, the least sum is at least  sum a lo + p rest - sum (p - a)+ width,  and the best price is
 * one of the coefficients. The greatest is its mirror image. Each price's gain is lowered by more than its
 * rounding, given that the widths sum to less than 10. The price 0 may gain `first_gain`. */
BY_COUNT mx_interval knapsack(int count, const mx_interval *sides, const double *least, const double *most,
                              double first_gain) {
    double rest = 1, base_low = 0, base_high = 0;
    MX_UNROLLED
    for (int j = 0; j < count; j++) {
        rest -= sides[j].lo;
        base_low += least[j] * sides[j].lo;
        base_high += most[j] * sides[j].lo;
    }
    lanes best_low = spread(first_gain), best_high = spread(INFINITY);
    MX_UNROLLED
    for (int first = 0; first < count; first += WIDTH) {
        lanes low = {0}, high = {0}, zero = {0};
#pragma GCC unroll 4
        for (int lane = 0; lane < WIDTH; lane++) {
            low[lane] = least[first + lane < count ? first + lane : first];
            high[lane] = most[first + lane < count ? first + lane : first];
        }
        lanes under = low * rest - magnitude(low) * RANGE_MARGIN;
        lanes over = high * rest + magnitude(high) * RANGE_MARGIN;
        MX_UNROLLED
        for (int j = 0; j < count; j++) {
            under -= lanes_max(low - least[j], zero) * mx_interval_width(sides[j]);
            over += lanes_max(most[j] - high, zero) * mx_interval_width(sides[j]);
        }
        best_low = lanes_max(under, best_low);
        best_high = lanes_min(over, best_high);
    }
    return (mx_interval){base_low + greatest_lane(best_low), base_high + least_lane(best_high)};
}

/* Without negative coefficients, what rounding is left is relative to the result. */
KERNEL mx_interval range_of(const mx_cell *cell, const mx_slot_values *feature) {
    mx_interval range = MX_WITH_COUNT(knapsack, cell->count, cell->side, feature->least, feature->most, 0);
    return (mx_interval){range.lo * (1 - RANGE_MARGIN), range.hi * (1 + RANGE_MARGIN)};
}

BY_COUNT void shear_slots(int count, const mx_row_layout *layout, mx_sheared *u) {
    double shear = u->shear, largest = 0;
    MX_UNROLLED
    for (int j = 0; j < count; j++) {
        const double *alpha = u->alpha->values[j], *beta = u->beta->values[j];
        lanes least = spread(INFINITY), most = -least;
        for (int i = 0; i < layout->starts[j + 1] - layout->starts[j]; i += WIDTH) {
            lanes value = load(alpha + i) - shear * load(beta + i);
            least = lanes_min(value, least);
            most = lanes_max(value, most);
        }
        u->least[j] = least_lane(least);
        u->most[j] = greatest_lane(most);
        largest = mx_max(u->alpha->most[j] + fabs(shear) * u->beta->most[j], largest);
    }
    mx_interval range = knapsack(count, layout->cell->side, u->least, u->most, -INFINITY);
    u->range = (mx_interval){range.lo - RANGE_MARGIN * largest, range.hi + RANGE_MARGIN * largest};
    u->largest = largest;
}

KERNEL void shear_features(const mx_row_layout *layout, mx_sheared *u) {
    MX_WITH_COUNT(shear_slots, layout->cell->count, layout, u);
}

KERNEL void add_features(const mx_row_layout *layout, const double *slopes, int count, const double *weights,
                         const mx_slot_values *const *features, double *lines) {
    for (int j = 0; j < layout->cell->count; j++)
        for (int i = 0, place = layout->starts[j]; place < layout->starts[j + 1];
             i += WIDTH, place += WIDTH) {
            lanes sum = load(lines + place) + slopes[j];
            for (int k = 0; k < count; k++)
                sum += weights[k] * load(features[k]->values[j] + i);
            store(lines + place, sum);
        }
}

KERNEL void add_credit(const mx_row_layout *layout, const mx_sheared *u, const mx_credit *credit,
                       double *restrict lines) {
    double *restrict constants = lines + layout->length;
    for (int j = 0; j < layout->cell->count; j++) {
        const double *alpha = u->alpha->values[j], *beta = u->beta->values[j];
        mx_interval side = layout->cell->side[j];
        for (int i = 0, place = layout->starts[j]; place < layout->starts[j + 1];
             i += WIDTH, place += WIDTH) {
            lanes e = load(alpha + i) - u->shear * load(beta + i) - credit->price;
            lanes square = credit->weight[j] * e * e;
            store(lines + place,
                  load(lines + place) + (credit->linear[j] * e - square * (side.lo + side.hi)));
            store(constants + place,
                  load(constants + place) + (credit->constant[j] + square * (side.lo * side.hi)));
        }
    }
}

KERNEL bool is_moderate(const mx_row_layout *layout, const double *lines) {
    lane_mask moderate = ~(lane_mask){0};
    for (int place = 0; place < 2 * layout->length; place += WIDTH)
        moderate &= magnitude(load(lines + place)) < spread(LARGEST_LINE);
    return !any(~moderate);
}

KERNEL void sum_rows(const mx_row_layout *layout, int count, const double *weights, const double *const *rows,
                     double *sum) {
    for (int place = 0, end = 2 * layout->length; place < end; place += WIDTH) {
        lanes total = {0};
        for (int r = 0; r < count; r++)
            total += weights[r] * load(rows[r] + place);
        store(sum + place, total);
    }
}

/* Returns the least of slot j's lines at an amount, and sets the first place that has it. */
KERNEL double cheapest_line(const mx_row_layout *layout, const double *lines, int j, double lambda,
                            int *cheapest) {
    lanes least = spread(INFINITY), places = {0}, best = spread(layout->starts[j]);
    for (int lane = 0; lane < WIDTH; lane++)
        places[lane] = lane;
    places += best;
    for (int place = layout->starts[j]; place < layout->starts[j + 1];
         place += WIDTH, places += (double)WIDTH) {
        lanes value = load(lines + layout->length + place) + load(lines + place) * lambda;
        best = pick(value < least, places, best);
        least = lanes_min(value, least);
    }
    double value = least_lane(least);
    *cheapest = (int)least_lane(pick(least == spread(value), best, places));
    return value;
}

/* The least of several lines is concave, so a line that is below it at both ends is below it throughout. */
KERNEL void find_chords(const mx_row_layout *layout, const double *lines, mx_slot_chords *chords) {
    double constant = 0;
    for (int j = 0; j < layout->cell->count; j++) {
        mx_interval side = layout->cell->side[j];
        int *places = chords->places[j];
        double low = chords->ends[j][0] = cheapest_line(layout, lines, j, side.lo, &places[0]);
        double high = chords->ends[j][1] = cheapest_line(layout, lines, j, side.hi, &places[1]);
        bool bends = places[0] != places[1] && mx_interval_width(side) > NARROW_SIDE * side.hi;
        double slope = chords->slopes[j] = bends ? (high - low) / mx_interval_width(side) : lines[places[1]];
        constant += mx_min(low - slope * side.lo, high - slope * side.hi) -
                    CHORD_MARGIN * (fabs(low) + fabs(high) + fabs(slope) * side.hi);
    }
    chords->constant = constant;
}

#define FAMILY_KERNEL_TABLE                                                                                  \
    {                                                                                                        \
        WIDTH, gather_members, range_of, shear_features, add_features, add_credit, is_moderate, sum_rows,    \
            find_chords                                                                                      \
    }

#endif
