#include "nlp/bounds/family/logic.h"

#include <string.h>

#include "core/rules.h"

static bool is_divided(const mx_slot *slot, int rule, int set) {
    return (slot->some_in[set] ^ slot->all_in[set]) >> rule & 1;
}

static bool remove_from_slot(mx_family *family, int r, int j) {
    const mx_rule *rule = &family->members->study->rules[r];
    const mx_slot *slot = &family->slots[j];
    mx_rule_counts least = {0, 0}, most = {0, 0};
    for (int other = 1; other < family->slot_count; other++)
        if (other != j) {
            least = mx_rule_add(least, r, family->slots[other].all_in);
            most = mx_rule_add(most, r, family->slots[other].some_in);
        }
    /* Each side of a rule is hardest for a member that is in all the sets it can be, or in the fewest. */
    if (mx_rule_can_hold(rule, mx_rule_add(least, r, slot->some_in), mx_rule_add(most, r, slot->all_in)))
        return false;
    bool removed = false;
    for (int i = 0; i < slot->count; i++) {
        const uint64_t *sets = family->members->items[slot->members[i]].rule_sets;
        if (!mx_rule_can_hold(rule, mx_rule_add(least, r, sets), mx_rule_add(most, r, sets))) {
            mx_family_remove(family, family->node, j, slot->members[i]);
            removed = true;
        }
    }
    return removed;
}

bool mx_logic_remove_breakers(mx_family *family) {
    bool removed = false;
    for (int rule = 0; rule < family->members->study->rule_count; rule++)
        for (int j = 1; j < family->slot_count; j++)
            removed |= remove_from_slot(family, rule, j);
    return removed;
}

static void list_solvents(const mx_family *family, const mx_family_point *point, int *solvents) {
    for (int j = 1; j < family->slot_count; j++)
        solvents[j - 1] = family->members->items[point->members[j]].solvents[0];
}

int mx_logic_first_broken(const mx_family *family, const mx_family_point *point) {
    int solvents[MX_MAX_SIZE];
    list_solvents(family, point, solvents);
    return mx_rules_first_broken(family->members->study, family->slot_count - 1, solvents);
}

/* The first such slot is the one with the largest amount, where the bound tells the two sides apart best. */
bool mx_logic_branch(mx_family *family, int rule, mx_family_node *sibling) {
    const mx_study *study = family->members->study;
    mx_family_node *node = family->node;
    int solvents[MX_MAX_SIZE];
    list_solvents(family, &node->centre, solvents);
    bool lacking =
        mx_rule_shortfall(&study->rules[rule], mx_rule_count(study, rule, family->slot_count - 1, solvents));
    for (int j = 1; j < family->slot_count; j++) {
        for (int set = 0; set < 2; set++) {
            const mx_slot *slot = &family->slots[j];
            bool wanted = lacking && set == mx_rule_needed_set(&study->rules[rule]),
                 inside = mx_rule_set_holds(&study->solvents[solvents[j - 1]], rule, set);
            if (inside == wanted || !is_divided(slot, rule, set))
                continue;
            node->depth++;
            memcpy(sibling, node, mx_family_node_size(family));
            for (int i = 0; i < slot->count; i++) {
                bool with_centre =
                    (family->members->items[slot->members[i]].rule_sets[set] >> rule & 1) == inside;
                mx_family_remove(family, with_centre ? sibling : node, j, slot->members[i]);
            }
            return true;
        }
    }
    return false;
}
