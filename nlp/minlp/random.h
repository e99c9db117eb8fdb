/* Hashes and seeded random numbers, from the mixer of SplitMix64 (Steele, Lea and Flood, 2014). The checksum
 * of a list of assignments rests on it, so it is part of the file format. */
#ifndef MX_NLP_MINLP_RANDOM_H
#define MX_NLP_MINLP_RANDOM_H

#include <stdint.h>

static inline uint64_t mx_mix(uint64_t state, uint64_t word) {
    state = (state + 1) * UINT64_C(0x9e3779b97f4a7c15) + word;
    state = (state ^ state >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    state = (state ^ state >> 27) * UINT64_C(0x94d049bb133111eb);
    return state ^ state >> 31;
}

/* In [0, 1). */
static inline double mx_draw(uint64_t *state) {
    *state = mx_mix(*state, 0);
    return (double)(*state >> 11) * 0x1p-53;
}

#endif
