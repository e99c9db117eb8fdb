/* Seeded draws for estimates. Each advances the seed. */
#ifndef MX_ENUMERATE_SUBSETS_SAMPLE_H
#define MX_ENUMERATE_SUBSETS_SAMPLE_H

#include <stdint.h>

/* From 0 to limit - 1. */
uint64_t mx_sample_below(uint64_t *seed, uint64_t limit);

/* Different numbers below the limit, in no order. The count must not exceed the limit. */
void mx_sample_distinct(uint64_t *seed, int limit, int count, int *chosen);

#endif
