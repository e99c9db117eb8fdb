/* Seeded draws for estimates, from 0 to limit - 1. Each advances the seed. */
#ifndef MX_ENUMERATE_SUBSETS_SAMPLE_H
#define MX_ENUMERATE_SUBSETS_SAMPLE_H

#include <stdint.h>

/* A linear congruential generator with Knuth's MMIX constants, its good high bits folded into the low. */
static inline uint64_t mx_sample_below(uint64_t *seed, uint64_t limit) {
    *seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (*seed ^ *seed >> 32) % limit;
}

#endif
