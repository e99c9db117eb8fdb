#include "enumerate/schedule/ranges.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

void mx_ranges_free(mx_ranges *set) {
    free(set->items);
    *set = (mx_ranges){0};
}

size_t mx_ranges_search(const mx_ranges *set, uint64_t number) {
    size_t low = 0, high = set->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (set->items[middle].end > number)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

void mx_ranges_add(mx_ranges *set, uint64_t begin, uint64_t end) {
    if (begin >= end)
        return;
    if (set->count == set->allocated) {
        set->allocated = 2 * set->allocated + 4;
        set->items = mx_reallocate(set->items, set->allocated, sizeof *set->items);
    }
    size_t first = begin ? mx_ranges_search(set, begin - 1) : 0, after = first;
    for (; after < set->count && set->items[after].begin <= end; after++) {
        if (set->items[after].begin < begin)
            begin = set->items[after].begin;
        if (set->items[after].end > end)
            end = set->items[after].end;
    }
    memmove(set->items + first + 1, set->items + after, (set->count - after) * sizeof *set->items);
    set->items[first] = (mx_range){begin, end};
    set->count = set->count + 1 - (after - first);
}

void mx_ranges_add_all(mx_ranges *set, const mx_ranges *more) {
    for (size_t i = 0; i < more->count; i++)
        mx_ranges_add(set, more->items[i].begin, more->items[i].end);
}

mx_range mx_ranges_take(mx_ranges *set, uint64_t most) {
    mx_range taken = set->items[0];
    if (taken.end - taken.begin > most)
        set->items[0].begin = taken.end = taken.begin + most;
    else
        memmove(set->items, set->items + 1, --set->count * sizeof *set->items);
    return taken;
}

uint64_t mx_ranges_total(const mx_ranges *set) {
    uint64_t total = 0;
    for (size_t i = 0; i < set->count; i++)
        total += set->items[i].end - set->items[i].begin;
    return total;
}

bool mx_ranges_overlap(const mx_ranges *a, const mx_ranges *b) {
    for (size_t i = 0; i < b->count; i++) {
        size_t place = mx_ranges_search(a, b->items[i].begin);
        if (place < a->count && a->items[place].begin < b->items[i].end)
            return true;
    }
    return false;
}

mx_ranges mx_ranges_complement(const mx_ranges *set, uint64_t end) {
    mx_ranges gaps = {0};
    uint64_t begin = 0;
    for (size_t i = 0; i < set->count && set->items[i].begin < end; i++) {
        mx_ranges_add(&gaps, begin, set->items[i].begin);
        begin = set->items[i].end;
    }
    mx_ranges_add(&gaps, begin, end);
    return gaps;
}
