#include "enumerate/subsets/sample.h"

/* A linear congruential generator with Knuth's MMIX constants, its good high bits folded into the low. */
uint64_t mx_sample_below(uint64_t *seed, uint64_t limit) {
    *seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (*seed ^ *seed >> 32) % limit;
}

/* Floyd's algorithm, which never draws twice. */
void mx_sample_distinct(uint64_t *seed, int limit, int count, int *chosen) {
    for (int i = 0; i < count; i++) {
        int top = limit - count + i;
        chosen[i] = (int)mx_sample_below(seed, (uint64_t)top + 1);
        for (int j = 0; j < i; j++)
            if (chosen[j] == chosen[i])
                chosen[i] = top;
    }
}
