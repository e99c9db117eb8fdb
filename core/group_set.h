/* A set of main groups: bit k stands for group k. Unions and intersections are | and &. */
#ifndef MX_CORE_GROUP_SET_H
#define MX_CORE_GROUP_SET_H

#include <stdint.h>

#include "core/study.h"

typedef __uint128_t mx_group_set;
_Static_assert(MX_MAX_MAIN_GROUP < 128, "a set has a bit for each main group");

static inline mx_group_set mx_group_set_of(int group) {
    return (mx_group_set)1 << group;
}

static inline bool mx_group_set_has(mx_group_set set, int group) {
    return set >> group & 1;
}

/* The lowest group of a set that is not empty. */
static inline int mx_group_set_first(mx_group_set set) {
    return (uint64_t)set ? __builtin_ctzll((uint64_t)set) : 64 + __builtin_ctzll((uint64_t)(set >> 64));
}

#endif
