/* Compares one saturated solution with many, in double precision. The lanes hold the many. */
#ifndef MX_NLP_THERMO_KERNELS_PAIRING_H
#define MX_NLP_THERMO_KERNELS_PAIRING_H

#include "nlp/thermo/kernels/lanes.h"

BY_COUNT void largest_products_of(int size, const double *restrict own, const double *restrict others,
                                  ptrdiff_t stride, int count, double *restrict products) {
    for (int k = 0; k < count; k += WIDTH) {
        lanes largest = {0};
        MX_UNROLLED
        for (int i = 0; i < size; i++)
            largest = lanes_max(own[i] * load(others + i * stride + k), largest);
        store(products + k, largest);
    }
}

KERNEL void largest_products(int size, const double *own, const double *others, ptrdiff_t stride, int count,
                             double *products) {
    MX_WITH_FEW(largest_products_of, size, own, others, stride, count, products);
}

KERNEL void confine(int count, const double *floors, const double *ceilings, double *values) {
    for (int k = 0; k < count; k += WIDTH) {
        lanes value = load(values + k), ceiling = load(ceilings + k);
        store(values + k, pick(value > ceiling, value / ceiling, lanes_max(value, load(floors + k))));
    }
}

KERNEL int find_least(int count, const double *costs, const double *penalties) {
    lanes least = spread(INFINITY), place = {0}, here = {0};
    for (int lane = 0; lane < WIDTH; lane++)
        here[lane] = lane;
    for (int k = 0; k < count; k += WIDTH, here += (real)WIDTH) {
        lanes cost = load(costs + k) + load(penalties + k);
        place = pick(cost < least, here, place);
        least = lanes_min(cost, least);
    }
    double lowest = INFINITY, first = count;
#pragma GCC unroll 8
    for (int lane = 0; lane < WIDTH; lane++)
        lowest = mx_min(least[lane], lowest);
    place = pick(least == lowest, place, spread(count));
#pragma GCC unroll 8
    for (int lane = 0; lane < WIDTH; lane++)
        first = mx_min(place[lane], first);
    return lowest < INFINITY ? (int)first : -1;
}

#endif
