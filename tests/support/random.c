#include "tests/support/random.h"

#include <math.h>
#include <stdlib.h>

/* SplitMix64 (Steele, Lea and Flood, 2014). */
uint64_t mx_random_bits(mx_random *random) {
    uint64_t bits = random->state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

double mx_random_between(mx_random *random, double low, double high) {
    return low + (high - low) * (double)(mx_random_bits(random) >> 11) * 0x1p-53;
}

int mx_random_below(mx_random *random, int limit) {
    return (int)(mx_random_bits(random) % (uint64_t)limit);
}

void mx_random_composition(mx_random *random, int count, double *fractions) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += fractions[i] = exp(mx_random_between(random, -4, 0));
    for (int i = 0; i < count; i++)
        fractions[i] /= sum;
}

int mx_test_setting(const char *variable, int fallback) {
    const char *text = getenv(variable);
    return text ? (int)strtol(text, NULL, 10) : fallback;
}
