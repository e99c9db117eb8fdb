/* One lane: plain scalar code on any processor. */
#define WIDTH 1
#define TARGET
#include "nlp/thermo/kernels/lanes.h"

KERNEL lanes lanes_log(lanes v) {
    return (lanes){log(v[0])};
}

KERNEL lanes lanes_exp(lanes v) {
    return (lanes){exp(v[0])};
}

KERNEL lanes fused(lanes a, lanes b, lanes c) {
    return a * b + c;
}

KERNEL lanes lanes_min(lanes a, lanes b) {
    return pick(a < b, a, b);
}

KERNEL lanes lanes_max(lanes a, lanes b) {
    return pick(a > b, a, b);
}

KERNEL bool any(lane_mask mask) {
    return mask[0] != 0;
}

#include "nlp/thermo/kernels/all.h"

const mx_kernels mx_kernels_portable = KERNEL_TABLE("portable");
