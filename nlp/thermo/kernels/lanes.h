/* A vector of WIDTH numbers, which are floats if SINGLE_PRECISION is defined. An instruction set's header
 * defines VECTOR_BYTES, TARGET and IN_SET, includes this, and then supplies lanes_min, lanes_max (b if either
 * is NaN), fused (a b + c), any, and lane_set (a bit for each true lane). */
#ifndef MX_NLP_THERMO_KERNELS_LANES_H
#define MX_NLP_THERMO_KERNELS_LANES_H

#include <stdint.h>
#include <string.h>

#include "nlp/thermo/kernels.h"

#define KERNEL static inline TARGET

#define BY_COUNT MX_BY_COUNT TARGET

#ifdef SINGLE_PRECISION
#define BY_PRECISION(single, twice) single
#else
#define BY_PRECISION(single, twice) twice
#endif

typedef BY_PRECISION(float, double) real;
typedef real lanes __attribute__((vector_size(VECTOR_BYTES)));
typedef BY_PRECISION(int32_t, int64_t) lane_mask __attribute__((vector_size(VECTOR_BYTES)));
typedef BY_PRECISION(uint32_t, uint64_t) lane_bits __attribute__((vector_size(VECTOR_BYTES)));
enum { WIDTH = VECTOR_BYTES / sizeof(real) };

KERNEL lanes spread(double value) {
    return (real)value - (lanes){0};
}

KERNEL lanes load(const real *from) {
    lanes v;
    memcpy(&v, from, sizeof v);
    return v;
}

KERNEL void store(real *to, lanes v) {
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
#pragma GCC unroll 16
        for (int lane = 0; lane < WIDTH; lane++)
            column[lane] = (real)rows[lane][i];
        result[i] = column;
    }
}

KERNEL void scatter(const lanes *from, int columns, double *first, size_t stride, int count) {
    for (int lane = 0; lane < WIDTH && lane < count; lane++)
        for (int i = 0; i < columns; i++)
            ((double *)((char *)first + stride * (size_t)lane))[i] = from[i][lane];
}

#endif
