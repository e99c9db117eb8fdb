/* A vector of WIDTH doubles for the instruction set TARGET. The including file defines both, and then
 * supplies lanes_log, lanes_exp, lanes_min, lanes_max (b if either is NaN), fused (a b + c) and any. */
#ifndef MX_NLP_THERMO_KERNELS_LANES_H
#define MX_NLP_THERMO_KERNELS_LANES_H

#include <stdint.h>
#include <string.h>

#include "nlp/thermo/kernels.h"

#define KERNEL static inline TARGET

/* Loops over components are so short that they run best unrolled, which needs their count at compile time. A
 * BY_COUNT function takes that count first, and WITH_COUNT calls it with a constant for the common ones. */
#define BY_COUNT KERNEL __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 6")
#define WITH_COUNT(function, count, ...)                                                                     \
    ((count) == 5   ? function(5, __VA_ARGS__)                                                               \
     : (count) == 4 ? function(4, __VA_ARGS__)                                                               \
     : (count) == 3 ? function(3, __VA_ARGS__)                                                               \
                    : function(count, __VA_ARGS__))

typedef double lanes __attribute__((vector_size(8 * WIDTH)));
typedef int64_t lane_mask __attribute__((vector_size(8 * WIDTH)));

KERNEL lanes spread(double value) {
    return value - (lanes){0};
}

KERNEL lanes load(const double *from) {
    lanes v;
    memcpy(&v, from, sizeof v);
    return v;
}

KERNEL void store(double *to, lanes v) {
    memcpy(to, &v, sizeof v);
}

KERNEL lanes pick(lane_mask mask, lanes yes, lanes no) {
    return (lanes)((mask & (lane_mask)yes) | (~mask & (lane_mask)no));
}

KERNEL lanes magnitude(lanes v) {
    return (lanes)((lane_mask)v & ~(lane_mask)spread(-0.0));
}

/* Turns `count` rows, `stride` bytes apart, into one vector per column. Spare lanes repeat the last row. */
KERNEL void gather(const double *first, size_t stride, int count, int columns, lanes *result) {
    const double *rows[WIDTH];
    for (int lane = 0; lane < WIDTH; lane++)
        rows[lane] =
            (const double *)((const char *)first + stride * (size_t)(lane < count ? lane : count - 1));
    for (int i = 0; i < columns; i++) {
        lanes column = {0};
#pragma GCC unroll 8
        for (int lane = 0; lane < WIDTH; lane++)
            column[lane] = rows[lane][i];
        result[i] = column;
    }
}

KERNEL void scatter(const lanes *from, int columns, double *first, size_t stride, int count) {
    for (int lane = 0; lane < WIDTH && lane < count; lane++)
        for (int i = 0; i < columns; i++)
            ((double *)((char *)first + stride * (size_t)lane))[i] = from[i][lane];
}

#endif
