#include "core/rules.h"

#include <stdlib.h>

#include "core/base/memory.h"

const char *const mx_rule_set_keys[][2] = {
    [MX_RULE_COUNT] = {"of", NULL}, [MX_RULE_THEN] = {"if", "then"}, [MX_RULE_THEN_NOT] = {"if", "then_not"}};

mx_rule_counts mx_rule_count(const mx_study *study, int rule, int size, const int *solvents) {
    mx_rule_counts counts = {0, 0};
    for (int i = 0; i < size; i++)
        counts = mx_rule_add(counts, rule, study->solvents[solvents[i]].rule_sets);
    return counts;
}

int mx_rules_first_broken(const mx_study *study, int size, const int *solvents) {
    uint64_t concerned = 0;
    for (int i = 0; i < size; i++)
        concerned |= study->solvents[solvents[i]].rule_sets[0];
    for (int rule = 0; rule < study->rule_count; rule++) {
        if (!(concerned >> rule & 1) && study->rules[rule].at_least == 0)
            continue;
        mx_rule_counts counts = mx_rule_count(study, rule, size, solvents);
        if (!mx_rule_can_hold(&study->rules[rule], counts, counts))
            return rule;
    }
    return -1;
}

bool mx_rules_treat_alike(const mx_solvent *a, const mx_solvent *b) {
    return a->rule_sets[0] == b->rule_sets[0] && a->rule_sets[1] == b->rule_sets[1];
}

char *mx_rule_name(const mx_study *study, int rule) {
    return mx_format("rule %d, %s", rule + 1, study->rules[rule].text);
}

char *mx_rules_name_broken(const mx_study *study, int size, const int *solvents) {
    char *text = NULL;
    for (int rule = 0; rule < study->rule_count; rule++) {
        mx_rule_counts counts = mx_rule_count(study, rule, size, solvents);
        char *name = mx_rule_name(study, rule);
        if (!mx_rule_can_hold(&study->rules[rule], counts, counts))
            mx_append(&text, "%s%s", text ? "; and " : "", name);
        free(name);
    }
    return text;
}
