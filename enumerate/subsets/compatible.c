/* Solvents with the same troublesome groups, and in the same sets of the rules, form a class. Taking the
 * classes in turn, all that matters about the choices so far is which of the groups still to come they rule
 * out, and how they stand with the rules that are still open. Choices that agree on that are counted
 * together.
 */
#include "enumerate/subsets/compatible.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/rules.h"
#include "enumerate/subsets/sample.h"
#include "enumerate/subsets/subset.h"

/* Visits and walked subsets count once more for every few rules. */
enum { MAX_STATES = 200000, MAX_STATE_VISITS = 2000000, MAX_WALKED = 20000000, SAMPLE_SIZE = 200000 };
enum { RULES_PER_VISIT = 4, TRAIT_COUNT = MX_MAX_MAIN_GROUP + 1 + MX_MAX_STUDY_RULES };

typedef struct {
    const mx_study *study;
    const mx_group_profile *solvents;
    int solvent_count, required_count, most_added;
    int subset[MX_MAX_SIZE]; /* the required solvents, then those that are being tried */
} counter;

typedef struct {
    mx_group_set groups;
    uint64_t rule_sets[2];
} traits;

typedef struct {
    traits own, to_come; /* the second in the classes after it */
    mx_group_set clashes;
    int members;
    int rarity; /* how few solvents share its rarest group or rule, then which one that is */
} solvent_class;

typedef struct {
    mx_group_set ruled_out;
    uint8_t counts[MX_MAX_STUDY_RULES]; /* by rule: of its first set, plus 16 times that of its second */
} state_key;

typedef struct {
    state_key key;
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
    return memcmp(&a->own, &b->own, sizeof a->own);
}

/* Traits are numbered as main groups, and then as rules. */
static bool has_trait(const traits *own, int trait) {
    return trait <= MX_MAX_MAIN_GROUP
               ? mx_group_set_has(own->groups, trait)
               : (own->rule_sets[0] | own->rule_sets[1]) >> (trait - MX_MAX_MAIN_GROUP - 1) & 1;
}

/* Rare traits go first: once past, they no longer tell states apart. */
static int form_classes(const counter *self, solvent_class *classes) {
    mx_group_set troublesome = 0;
    int holders[TRAIT_COUNT] = {0}, trait_count = MX_MAX_MAIN_GROUP + 1 + self->study->rule_count;
    for (int i = 0; i < self->solvent_count; i++)
        troublesome |= self->solvents[i].clashes;
    for (int i = 0; i < self->solvent_count; i++) {
        const mx_group_profile *profile = &self->solvents[i];
        const uint64_t *sets = self->study->solvents[profile->solvent].rule_sets;
        classes[i] = (solvent_class){{profile->groups & troublesome, {sets[0], sets[1]}},
                                     .clashes = profile->clashes,
                                     .members = 1,
                                     .rarity = INT32_MAX};
        for (int trait = 1; trait < trait_count; trait++)
            holders[trait] += has_trait(&classes[i].own, trait);
    }
    for (int i = 0; i < self->solvent_count; i++)
        for (int trait = 1; trait < trait_count; trait++)
            if (has_trait(&classes[i].own, trait) && holders[trait] * TRAIT_COUNT + trait < classes[i].rarity)
                classes[i].rarity = holders[trait] * TRAIT_COUNT + trait;
    qsort(classes, (size_t)self->solvent_count, sizeof *classes, compare_classes);
    int count = 0;
    for (int i = 0; i < self->solvent_count; i++) {
        if (count > 0 && compare_classes(&classes[count - 1], &classes[i]) == 0)
            classes[count - 1].members++;
        else
            classes[count++] = classes[i];
    }
    for (int i = count - 2; i >= 0; i--) {
        const traits *own = &classes[i + 1].own, *later = &classes[i + 1].to_come;
        classes[i].to_come =
            (traits){own->groups | later->groups,
                     {own->rule_sets[0] | later->rule_sets[0], own->rule_sets[1] | later->rule_sets[1]}};
    }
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

static state *state_for(state_table *table, const state_key *key, int rule_count) {
    const uint64_t golden = UINT64_C(0x9E3779B97F4A7C15);
    uint64_t hash = (uint64_t)(key->ruled_out >> 64);
    for (int rule = 0; rule < rule_count; rule++)
        hash = hash * golden + key->counts[rule];
    for (size_t slot = (size_t)(((uint64_t)key->ruled_out + hash * golden) * golden >> 40);; slot++) {
        int *entry = &table->slots[slot & (table->slot_count - 1)];
        if (!*entry) {
            table->states[table->count] = (state){.key = *key};
            *entry = ++table->count;
        }
        state *found = &table->states[*entry - 1];
        if (found->key.ruled_out == key->ruled_out &&
            memcmp(found->key.counts, key->counts, (size_t)rule_count) == 0)
            return found;
    }
}

static uint8_t pack(mx_rule_counts counts) {
    return (uint8_t)(counts.first + 16 * counts.second);
}

/* One value for all the counts that have the same future, given whether each set has solvents to come. */
static mx_rule_counts simplify(const mx_rule *rule, mx_rule_counts now, mx_rule_counts to_come) {
    if (rule->kind == MX_RULE_COUNT) {
        bool settled = now.first >= rule->at_least && (!to_come.first || rule->at_most >= MX_MAX_SIZE);
        return (mx_rule_counts){settled ? rule->at_least : now.first, 0};
    }
    if (rule->kind == MX_RULE_THEN)
        return now.second || !(now.first || to_come.first) ? (mx_rule_counts){0, 1}
                                                           : (mx_rule_counts){now.first > 0, 0};
    return (mx_rule_counts){now.first && to_come.second, now.second && to_come.first};
}

/* Adds solvents of a class to a key. Returns whether the classes to come can still make the rules hold, and
 * sets whether they hold now. */
static bool take(const mx_study *study, const solvent_class *class, int taken, state_key *key, bool *holds) {
    key->ruled_out = (key->ruled_out | (taken ? class->clashes : 0)) & class->to_come.groups;
    *holds = true;
    for (int r = 0; r < study->rule_count; r++) {
        const mx_rule *rule = &study->rules[r];
        mx_rule_counts own = mx_rule_add((mx_rule_counts){0, 0}, r, class->own.rule_sets),
                       to_come = mx_rule_add((mx_rule_counts){0, 0}, r, class->to_come.rule_sets),
                       now = {key->counts[r] % 16 + taken * own.first,
                              key->counts[r] / 16 + taken * own.second},
                       most = {now.first + MX_MAX_SIZE * to_come.first, now.second + to_come.second};
        *holds = *holds && mx_rule_can_hold(rule, now, now);
        if (!mx_rule_can_hold(rule, now, most))
            return false;
        key->counts[r] = pack(simplify(rule, now, to_come));
    }
    return true;
}

static void add_class(const counter *self, const solvent_class *class, const state_table *before,
                      state_table *after, uint64_t *counts) {
    uint64_t choices[MX_MAX_SIZE + 1] = {0};
    for (int taken = 0; taken <= self->most_added; taken++)
        choices[taken] = mx_choose(class->members, taken);
    for (const state *old = before->states; old < before->states + before->count; old++) {
        int smallest = 0;
        while (!old->ways[smallest])
            smallest++;
        int most_taken = old->key.ruled_out & class->own.groups ? 0 : class->members;
        for (int taken = 0; taken <= most_taken && smallest + taken <= self->most_added; taken++) {
            state_key key = old->key;
            bool holds;
            if (!take(self->study, class, taken, &key, &holds))
                continue;
            state *next =
                smallest + taken < self->most_added ? state_for(after, &key, self->study->rule_count) : NULL;
            for (int size = smallest; size < self->most_added && size + taken <= self->most_added; size++) {
                uint64_t ways = old->ways[size] * choices[taken];
                counts[size + taken] += holds && taken > 0 ? ways : 0;
                if (next && size + taken < self->most_added)
                    next->ways[size + taken] += ways;
            }
        }
    }
}

/* How many states one can become. */
static int branches_of(const counter *self, const solvent_class *class) {
    bool counted = class->own.rule_sets[0] != 0 && class->members > 1;
    return counted && self->most_added > 2 ? self->most_added : 2;
}

static bool count_by_classes(const counter *self, uint64_t *counts) {
    const mx_study *study = self->study;
    solvent_class *classes = mx_allocate((size_t)self->solvent_count, sizeof *classes);
    int class_count = form_classes(self, classes), done = 0;
    state_table tables[2] = {{0}, {0}};
    state_key start = {0};
    for (int rule = 0; rule < study->rule_count; rule++)
        start.counts[rule] = pack(mx_rule_count(study, rule, self->required_count, self->subset));
    reset_table(&tables[0], 1);
    state_for(&tables[0], &start, study->rule_count)->ways[0] = 1;
    for (int visits = 0; done < class_count; done++) {
        const state_table *before = &tables[done % 2];
        int capacity = before->count * branches_of(self, &classes[done]);
        visits += before->count * (1 + study->rule_count / RULES_PER_VISIT);
        if (visits > MAX_STATE_VISITS || capacity > MAX_STATES)
            break;
        reset_table(&tables[1 - done % 2], capacity);
        add_class(self, &classes[done], before, &tables[1 - done % 2], counts);
    }
    for (int i = 0; i < 2; i++) {
        free(tables[i].states);
        free(tables[i].slots);
    }
    free(classes);
    return done == class_count;
}

/* Fills the subset from `place` up to `size`, with the solvents from `first` on. */
static uint64_t count_by_walking(counter *self, int first, int place, int size, mx_group_set ruled_out) {
    uint64_t count = 0;
    for (int i = first; i < self->solvent_count; i++) {
        const mx_group_profile *next = &self->solvents[i];
        self->subset[place] = next->solvent;
        if (!(ruled_out & next->groups))
            count += place + 1 == size
                         ? mx_rules_allow(self->study, size, self->subset)
                         : count_by_walking(self, i + 1, place + 1, size, ruled_out | next->clashes);
    }
    return count;
}

/* Different numbers below the limit, in no order: Floyd's algorithm, which never draws twice. */
static void draw_distinct(uint64_t *seed, int limit, int count, int *chosen) {
    for (int i = 0; i < count; i++) {
        int top = limit - count + i;
        chosen[i] = (int)mx_sample_below(seed, (uint64_t)top + 1);
        for (int j = 0; j < i; j++)
            if (chosen[j] == chosen[i])
                chosen[i] = top;
    }
}

static double compatible_share(counter *self, int added) {
    uint64_t seed = (uint64_t)added;
    int hits = 0;
    for (int draw = 0; draw < SAMPLE_SIZE; draw++) {
        int chosen[MX_MAX_SIZE], fitting = 0;
        draw_distinct(&seed, self->solvent_count, added, chosen);
        for (mx_group_set ruled_out = 0;
             fitting < added && !(ruled_out & self->solvents[chosen[fitting]].groups); fitting++) {
            ruled_out |= self->solvents[chosen[fitting]].clashes;
            self->subset[self->required_count + fitting] = self->solvents[chosen[fitting]].solvent;
        }
        hits += fitting == added && mx_rules_allow(self->study, self->required_count + added, self->subset);
    }
    return (double)hits / SAMPLE_SIZE;
}

bool mx_compatible_count(const mx_study *study, const mx_group_profile *solvents, int solvent_count,
                         uint64_t *counts) {
    counter self = {.study = study, .solvents = solvents, .solvent_count = solvent_count};
    for (int i = 0; i < study->solvent_count; i++)
        if (study->solvents[i].required)
            self.subset[self.required_count++] = i;
    self.most_added = study->max_size - self.required_count;
    for (int added = 0; added <= self.most_added; added++)
        counts[added] = added == 0 && mx_rules_allow(study, self.required_count, self.subset);
    if (self.most_added == 0 || count_by_classes(&self, counts))
        return true;
    bool exact = true;
    for (int added = 1; added <= self.most_added; added++) {
        uint64_t all = mx_choose(solvent_count, added);
        if (all <= (uint64_t)(MAX_WALKED / (1 + study->rule_count))) {
            counts[added] = count_by_walking(&self, 0, self.required_count, self.required_count + added, 0);
            continue;
        }
        double share = compatible_share(&self, added);
        counts[added] = share < 1 ? (uint64_t)(share * (double)all) : all;
        exact = false;
    }
    return exact;
}
