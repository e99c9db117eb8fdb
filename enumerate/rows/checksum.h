/* The checksum of a row, which the rank that solves it takes. It is part of the format of results files. */
#ifndef MX_ENUMERATE_ROWS_CHECKSUM_H
#define MX_ENUMERATE_ROWS_CHECKSUM_H

#include <math.h>
#include <string.h>

#include "enumerate/rows/space.h"

uint64_t mx_checksum_row(const mx_layout *layout, const mx_packed_row *row);

/* Each step can be undone, so a change in any one word changes the outcome. */
static inline uint64_t mx_checksum_word(uint64_t state, uint64_t word) {
    state = (state + word + 1) * UINT64_C(0x9e3779b97f4a7c15);
    return state ^ state >> 29;
}

static inline uint64_t mx_checksum_number(uint64_t state, double number) {
    uint64_t word = UINT64_MAX;
    if (!isnan(number))
        memcpy(&word, &number, sizeof word);
    return mx_checksum_word(state, word);
}

/* As a file states it. */
static inline uint64_t mx_checksum_objective(uint64_t state, const mx_space *space, double objective) {
    return mx_checksum_number(state, space->origin == 0 ? objective : space->origin + objective);
}

#endif
