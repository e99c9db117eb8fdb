/* A study's logical rules on which solvents may be used together. A subset that breaks one is excluded. */
#ifndef MX_CORE_RULES_H
#define MX_CORE_RULES_H

#include "core/study.h"

enum { MX_MAX_WRITTEN_RULES = 60 }; /* in a study file; `search` adds one of its own */

/* The keys of a rule's sets, by its kind. The second may be NULL. */
extern const char *const mx_rule_set_keys[][2];

/* How many of a subset's solvents are in each set of a rule. */
typedef struct {
    int first, second;
} mx_rule_counts;

/* Counts one more solvent, given its rule_sets. */
static inline mx_rule_counts mx_rule_add(mx_rule_counts counts, int rule, const uint64_t *sets) {
    return (mx_rule_counts){counts.first + (int)(sets[0] >> rule & 1),
                            counts.second + (int)(sets[1] >> rule & 1)};
}

/* False if the rule is broken whatever the counts are between these. Equal ones ask whether it holds. */
static inline bool mx_rule_can_hold(const mx_rule *rule, mx_rule_counts least, mx_rule_counts most) {
    if (rule->kind == MX_RULE_COUNT)
        return least.first <= rule->at_most && most.first >= rule->at_least;
    return least.first == 0 || (rule->kind == MX_RULE_THEN ? most.second > 0 : least.second == 0);
}

/* How many more solvents the rule needs, and the set that they must come from: 0 or 1. */
static inline int mx_rule_shortfall(const mx_rule *rule, mx_rule_counts counts) {
    if (rule->kind == MX_RULE_COUNT)
        return counts.first < rule->at_least ? rule->at_least - counts.first : 0;
    return rule->kind == MX_RULE_THEN && counts.first > 0 && counts.second == 0;
}

static inline int mx_rule_needed_set(const mx_rule *rule) {
    return rule->kind == MX_RULE_THEN;
}

static inline bool mx_rule_set_holds(const mx_solvent *solvent, int rule, int set) {
    return solvent->rule_sets[set] >> rule & 1;
}

mx_rule_counts mx_rule_count(const mx_study *study, int rule, int size, const int *solvents);

/* The first rule that the subset breaks, or -1. The solvents may be in any order. */
int mx_rules_first_broken(const mx_study *study, int size, const int *solvents);

static inline bool mx_rules_allow(const mx_study *study, int size, const int *solvents) {
    return study->rule_count == 0 || mx_rules_first_broken(study, size, solvents) < 0;
}

/* Whether the two are in the same sets of every rule. */
bool mx_rules_treat_alike(const mx_solvent *a, const mx_solvent *b);

/* A new string such as "rule 2, {if: methanol, then_not: {element: Cl}}". */
char *mx_rule_name(const mx_study *study, int rule);
/* The same for all that a subset breaks, or NULL. */
char *mx_rules_name_broken(const mx_study *study, int size, const int *solvents);

#endif
