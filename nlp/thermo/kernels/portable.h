/* The compiler's own short vectors, which any processor can run. */
#ifndef MX_NLP_THERMO_KERNELS_PORTABLE_H
#define MX_NLP_THERMO_KERNELS_PORTABLE_H

#define VECTOR_BYTES 16
#define TARGET
#define IN_SET(name) mx_portable_##name
#include "nlp/thermo/kernels/lanes.h"

KERNEL lanes fused(lanes a, lanes b, lanes c) {
    return a * b + c;
}

KERNEL lanes lanes_min(lanes a, lanes b) {
    return pick(a < b, a, b);
}

KERNEL lanes lanes_max(lanes a, lanes b) {
    return pick(a > b, a, b);
}

KERNEL unsigned lane_set(lane_mask mask) {
    unsigned set = 0;
    for (int lane = 0; lane < WIDTH; lane++)
        set |= (unsigned)mask[lane] & 1U << lane;
    return set;
}

KERNEL bool any(lane_mask mask) {
    uint64_t halves[2];
    memcpy(halves, &mask, sizeof halves);
    return (halves[0] | halves[1]) != 0;
}

#endif
