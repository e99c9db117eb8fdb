/* Seeded random numbers that are the same on every platform. */
#ifndef MX_TESTS_SUPPORT_RANDOM_H
#define MX_TESTS_SUPPORT_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state; /* start it at the seed */
} mx_random;

uint64_t mx_random_bits(mx_random *random);
double mx_random_between(mx_random *random, double low, double high);
int mx_random_below(mx_random *random, int limit);
/* Positive fractions that sum to 1, often with some of them small. */
void mx_random_composition(mx_random *random, int count, double *fractions);

/* The number in an environment variable, or the fallback: a quick test becomes a long campaign. */
int mx_test_setting(const char *variable, int fallback);

#endif
