/* A set of main groups, by published number. */
#ifndef MX_ENUMERATE_GROUP_SET_H
#define MX_ENUMERATE_GROUP_SET_H

#include <stdint.h>

#include "core/study.h"

_Static_assert(MX_MAX_MAIN_GROUP < 128, "a set has two words");

typedef struct {
    uint64_t words[2];
} mx_group_set;

static inline bool mx_group_set_has(mx_group_set set, int group) {
    return set.words[group / 64] >> group % 64 & 1;
}

static inline void mx_group_set_add(mx_group_set *set, int group) {
    set->words[group / 64] |= UINT64_C(1) << group % 64;
}

static inline mx_group_set mx_group_set_union(mx_group_set a, mx_group_set b) {
    return (mx_group_set){{a.words[0] | b.words[0], a.words[1] | b.words[1]}};
}

static inline mx_group_set mx_group_set_common(mx_group_set a, mx_group_set b) {
    return (mx_group_set){{a.words[0] & b.words[0], a.words[1] & b.words[1]}};
}

static inline bool mx_group_set_meets(mx_group_set a, mx_group_set b) {
    return (a.words[0] & b.words[0]) || (a.words[1] & b.words[1]);
}

static inline bool mx_group_set_equal(mx_group_set a, mx_group_set b) {
    return a.words[0] == b.words[0] && a.words[1] == b.words[1];
}

#endif
