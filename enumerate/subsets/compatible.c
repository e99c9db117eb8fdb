/* Solvents with the same troublesome groups form a class. Taking the classes in turn, all that matters about
 * the choices so far is which of the groups still to come they rule out, so choices that agree on that are
 * counted together. */
#include "enumerate/subsets/compatible.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/subsets/sample.h"
#include "enumerate/subsets/subset.h"

enum { MAX_STATES = 100000, MAX_STATE_VISITS = 2000000, MAX_WALKED = 20000000, SAMPLE_SIZE = 200000 };

typedef struct {
    mx_group_profile profile;
    int members;
    int rarity;           /* how few solvents have its rarest group, then which group that is */
    mx_group_set to_come; /* in the classes after it */
} solvent_class;

typedef struct {
    mx_group_set ruled_out;
    uint64_t ways[MX_MAX_SIZE]; /* by size; full subsets need no state */
} state;

typedef struct {
    int count;
    state *states;
    size_t slot_count; /* a power of two */
    int *slots;        /* open addressing: an index into states plus 1, or 0 */
} state_table;

static int compare_classes(const void *left, const void *right) {
    const solvent_class *a = left, *b = right;
    if (a->rarity != b->rarity)
        return a->rarity < b->rarity ? -1 : 1;
    return memcmp(&a->profile.groups, &b->profile.groups, sizeof(mx_group_set));
}

/* Rare groups go first: once past, they no longer tell states apart. */
static int form_classes(const mx_group_profile *solvents, int solvent_count, solvent_class *classes) {
    mx_group_set troublesome = 0;
    int holders[MX_MAX_MAIN_GROUP + 1] = {0};
    for (int i = 0; i < solvent_count; i++) {
        troublesome |= solvents[i].clashes;
        for (int group = 1; group <= MX_MAX_MAIN_GROUP; group++)
            holders[group] += mx_group_set_has(solvents[i].groups, group);
    }
    for (int i = 0; i < solvent_count; i++) {
        mx_group_set groups = solvents[i].groups & troublesome;
        classes[i] = (solvent_class){{groups, solvents[i].clashes}, .members = 1, .rarity = INT32_MAX};
        for (int group = 1; group <= MX_MAX_MAIN_GROUP; group++)
            if (mx_group_set_has(groups, group) && holders[group] * 128 + group < classes[i].rarity)
                classes[i].rarity = holders[group] * 128 + group;
    }
    qsort(classes, (size_t)solvent_count, sizeof *classes, compare_classes);
    int count = 0;
    for (int i = 0; i < solvent_count; i++) {
        if (count > 0 && compare_classes(&classes[count - 1], &classes[i]) == 0)
            classes[count - 1].members++;
        else
            classes[count++] = classes[i];
    }
    for (int i = count - 2; i >= 0; i--)
        classes[i].to_come = classes[i + 1].to_come | classes[i + 1].profile.groups;
    return count;
}

static void reset_table(state_table *table, int capacity) {
    table->count = 0;
    for (table->slot_count = 4; table->slot_count < 2 * (size_t)capacity;)
        table->slot_count *= 2;
    table->states = mx_reallocate(table->states, table->slot_count / 2, sizeof(state));
    free(table->slots);
    table->slots = mx_allocate(table->slot_count, sizeof(int));
}

static state *state_for(state_table *table, mx_group_set ruled_out) {
    const uint64_t golden = UINT64_C(0x9E3779B97F4A7C15);
    size_t slot = (size_t)(((uint64_t)ruled_out + (uint64_t)(ruled_out >> 64) * golden) * golden >> 40);
    for (;; slot++) {
        int *entry = &table->slots[slot & (table->slot_count - 1)];
        if (!*entry) {
            table->states[table->count] = (state){.ruled_out = ruled_out};
            *entry = ++table->count;
        }
        if (table->states[*entry - 1].ruled_out == ruled_out)
            return &table->states[*entry - 1];
    }
}

static void add_class(const solvent_class *class, int max_size, const state_table *before, state_table *after,
                      uint64_t *counts) {
    uint64_t choices[MX_MAX_SIZE + 1] = {0};
    for (int taken = 1; taken <= max_size; taken++)
        mx_binomial(class->members, taken, &choices[taken]);
    reset_table(after, 2 * before->count);
    for (const state *old = before->states; old < before->states + before->count; old++) {
        state *without = state_for(after, old->ruled_out & class->to_come), *with = NULL;
        for (int size = 0; size < max_size; size++)
            without->ways[size] += old->ways[size];
        if (old->ruled_out & class->profile.groups)
            continue;
        mx_group_set ruled_out = old->ruled_out | class->profile.clashes;
        for (int size = 0; size < max_size; size++) {
            for (int taken = 1; old->ways[size] && taken <= class->members && size + taken <= max_size;
                 taken++) {
                counts[size + taken] += old->ways[size] * choices[taken];
                if (size + taken == max_size)
                    break;
                if (!with)
                    with = state_for(after, ruled_out & class->to_come);
                with->ways[size + taken] += old->ways[size] * choices[taken];
            }
        }
    }
}

static bool count_by_classes(const mx_group_profile *solvents, int solvent_count, int max_size,
                             uint64_t *counts) {
    solvent_class *classes = mx_allocate((size_t)solvent_count, sizeof *classes);
    int class_count = form_classes(solvents, solvent_count, classes), done = 0;
    state_table tables[2] = {{0}, {0}};
    reset_table(&tables[0], 1);
    state_for(&tables[0], 0)->ways[0] = 1;
    for (int visits = 0; done < class_count; done++) {
        visits += tables[done % 2].count;
        if (visits > MAX_STATE_VISITS || tables[done % 2].count > MAX_STATES)
            break;
        add_class(&classes[done], max_size, &tables[done % 2], &tables[1 - done % 2], counts);
    }
    for (int i = 0; i < 2; i++) {
        free(tables[i].states);
        free(tables[i].slots);
    }
    free(classes);
    return done == class_count;
}

static uint64_t count_by_walking(const mx_group_profile *solvents, int solvent_count, int size,
                                 mx_group_set ruled_out) {
    uint64_t count = 0;
    for (int i = 0; i < solvent_count; i++)
        if (!(ruled_out & solvents[i].groups))
            count += size == 1 ? 1
                               : count_by_walking(solvents + i + 1, solvent_count - i - 1, size - 1,
                                                  ruled_out | solvents[i].clashes);
    return count;
}

static double compatible_share(const mx_group_profile *solvents, int solvent_count, int size) {
    uint64_t seed = (uint64_t)size;
    int hits = 0;
    for (int draw = 0; draw < SAMPLE_SIZE; draw++) {
        int chosen[MX_MAX_SIZE], fitting = 0;
        mx_sample_distinct(&seed, solvent_count, size, chosen);
        mx_group_set ruled_out = 0;
        while (fitting < size && !(ruled_out & solvents[chosen[fitting]].groups))
            ruled_out |= solvents[chosen[fitting++]].clashes;
        hits += fitting == size;
    }
    return (double)hits / SAMPLE_SIZE;
}

bool mx_compatible_count(const mx_group_profile *solvents, int solvent_count, int max_size,
                         uint64_t *counts) {
    for (int size = 0; size <= max_size; size++)
        counts[size] = size == 0;
    if (max_size == 0 || count_by_classes(solvents, solvent_count, max_size, counts))
        return true;
    bool exact = true;
    for (int size = 1; size <= max_size; size++) {
        uint64_t all = 0;
        mx_binomial(solvent_count, size, &all);
        double share = all <= MAX_WALKED ? 0 : compatible_share(solvents, solvent_count, size);
        if (all <= MAX_WALKED)
            counts[size] = count_by_walking(solvents, solvent_count, size, 0);
        else
            counts[size] = share < 1 ? (uint64_t)(share * (double)all) : all;
        exact = exact && all <= MAX_WALKED;
    }
    return exact;
}
