/* A set of 64-bit numbers, held as ranges. A zeroed set is empty. */
#ifndef MX_ENUMERATE_SCHEDULE_RANGES_H
#define MX_ENUMERATE_SCHEDULE_RANGES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t begin, end; /* begin is in the range and end is not */
} mx_range;

typedef struct {
    size_t count, allocated;
    mx_range *items; /* ascending, not empty and not touching */
} mx_ranges;

void mx_ranges_free(mx_ranges *set);

/* The union with [begin, end). */
void mx_ranges_add(mx_ranges *set, uint64_t begin, uint64_t end);
void mx_ranges_add_all(mx_ranges *set, const mx_ranges *more);

/* Removes and returns the lowest numbers: a range of 1 to `most` of them. The set must not be empty. */
mx_range mx_ranges_take(mx_ranges *set, uint64_t most);

/* How many numbers the set holds. */
uint64_t mx_ranges_total(const mx_ranges *set);

/* The place in `items` of the first range that ends after the number, or `count`. */
size_t mx_ranges_search(const mx_ranges *set, uint64_t number);

bool mx_ranges_overlap(const mx_ranges *a, const mx_ranges *b);

/* A new set of the numbers below `end` that this one lacks. */
mx_ranges mx_ranges_complement(const mx_ranges *set, uint64_t end);

#endif
