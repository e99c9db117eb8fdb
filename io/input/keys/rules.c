#include "io/input/keys/rules.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/rules.h"
#include "enumerate/subsets/census.h"

static const char forms[] = "a rule is {at_most: N, of: SET}, with at_least beside or for at_most; {if: SET, "
                            "then: SET}; or {if: SET, then_not: SET}";

/* A set is chosen as `select` chooses, on a copy of the list, so that the study loses and gains nothing. */
typedef struct {
    const mx_candidates *list;
    mx_study study;
    bool *members;
} set_reader;

static bool mark_named(set_reader *self, const mx_node *node) {
    for (const mx_node *item = NULL; (item = mx_node_next_item(node, item));) {
        const char *name = NULL;
        int index = 0;
        if (!mx_value_text(self->list->loader, item, &name) ||
            !mx_candidates_find(self->list, node->key, name, item->place, &index))
            return false;
        self->members[index] = true;
    }
    return true;
}

/* Among the candidates that are kept, or else in silence among those that are not. */
static bool mark_selected(set_reader *self, const mx_node *node, bool kept) {
    const mx_candidates *list = self->list;
    mx_loader loader = *list->loader;
    mx_candidates view = *list;
    loader.study = &self->study;
    loader.warnings = kept ? loader.warnings : NULL;
    view.loader = &loader;
    view.is_set = true;
    view.included = NULL;
    view.fates = mx_allocate((size_t)list->count, sizeof *view.fates);
    self->study.property_count = 0;
    for (int i = 0; i < list->count; i++) {
        mx_compound *compound = &self->study.solvents[i].compound;
        bool offered = (list->fates[i] == MX_KEPT) == kept &&
                       (compound->group_count > 0 ||
                        mx_compound_describe(&loader, &list->written[i], compound) == MX_DESCRIBED);
        view.fates[i] = offered ? MX_KEPT : MX_EXCLUDED;
    }
    bool valid = mx_select_apply(&view, node);
    for (int i = 0; valid && i < list->count; i++)
        self->members[i] |= view.fates[i] == MX_KEPT;
    free(view.fates);
    return valid;
}

static int count_members(const set_reader *self, bool only_kept) {
    int count = 0;
    for (int i = 0; i < self->list->count; i++)
        count += self->members[i] && (!only_kept || self->list->fates[i] == MX_KEPT);
    return count;
}

/* Under `select` such an entry asks for nothing. In a set it would stand for every solvent. */
static bool check_conditions(const mx_loader *loader, const mx_node *set) {
    const mx_node *liquid = mx_node_get(set, "liquid");
    double only_liquids = 1;
    for (const mx_node *entry = set->first; entry; entry = entry->next)
        if (entry->kind == MX_NODE_NULL)
            return mx_loader_refuse(loader, entry->place, "'%s' has no value", entry->key);
    return (set->first || mx_loader_refuse(loader, set->place, "the set under '%s' is empty", set->key)) &&
           mx_value_flag(loader, liquid, &only_liquids) &&
           (only_liquids != 0 ||
            mx_loader_refuse(loader, liquid->place, "in a set, liquid can only be true"));
}

/* A set whose solvents are all left out is no mistake: one study file serves with many an `exclude`. */
static bool read_set(set_reader *self, const mx_node *node, int rule, int set) {
    const mx_candidates *list = self->list;
    const mx_loader *loader = list->loader;
    memset(self->members, 0, (size_t)list->count * sizeof *self->members);
    if (node->kind == MX_NODE_MAP ? !check_conditions(loader, node) || !mark_selected(self, node, true)
                                  : !mark_named(self, node))
        return false;
    if (node->kind == MX_NODE_MAP && count_members(self, false) == 0 && !mark_selected(self, node, false))
        return false;
    if (count_members(self, false) == 0)
        return mx_loader_refuse(loader, node->place, "the set under '%s' matches no solvent", node->key);
    if (count_members(self, true) == 0)
        mx_warn_at(loader->warnings, node->place,
                   "in rule %d, every solvent of the set under '%s' is left out", rule + 1, node->key);
    for (int i = 0; i < list->count; i++)
        loader->study->solvents[i].rule_sets[set] |= (uint64_t)self->members[i] << rule;
    return true;
}

static bool read_count(const mx_loader *loader, const mx_node *node, int *count) {
    return !node ||
           (mx_value_integer(loader, node, count) &&
            (*count >= 0 || mx_loader_refuse(loader, node->place, "%s cannot be negative", node->key)));
}

static bool read_kind(const mx_loader *loader, const mx_node *node, mx_rule *rule) {
    static const char *const keys[] = {"at_most", "at_least", "of", "if", "then", "then_not", NULL};
    if (node->kind != MX_NODE_MAP)
        return mx_loader_refuse(loader, node->place, "%s", forms);
    if (!mx_value_map(loader, node, keys))
        return false;
    const mx_node *at_least = mx_node_get(node, "at_least"), *at_most = mx_node_get(node, "at_most");
    bool counts = at_least || at_most, then = mx_node_get(node, "then"),
         then_not = mx_node_get(node, "then_not");
    if (counts + then + then_not != 1 || !mx_node_get(node, counts ? "of" : "if") ||
        mx_node_get(node, counts ? "if" : "of"))
        return mx_loader_refuse(loader, node->place, "%s", forms);
    rule->kind = counts ? MX_RULE_COUNT : then ? MX_RULE_THEN : MX_RULE_THEN_NOT;
    int least = 0, most = INT32_MAX;
    if (!read_count(loader, at_least, &least) || !read_count(loader, at_most, &most))
        return false;
    rule->at_least = least > MX_MAX_SIZE ? MX_MAX_SIZE + 1 : least;
    rule->at_most = most > MX_MAX_SIZE ? MX_MAX_SIZE : most;
    return least <= most ||
           mx_loader_refuse(loader, node->place, "at_least %d is above at_most %d", least, most);
}

static void warn_of_self_exclusion(const mx_candidates *list, const mx_node *node, int rule) {
    const mx_solvent *solvents = list->loader->study->solvents, *first = NULL;
    int count = 0;
    for (int i = 0; i < list->count; i++)
        if (list->fates[i] == MX_KEPT && mx_rule_set_holds(&solvents[i], rule, 0) &&
            mx_rule_set_holds(&solvents[i], rule, 1) && count++ == 0)
            first = &solvents[i];
    if (first)
        mx_warn_at(list->loader->warnings, node->place,
                   "in rule %d, '%s'%s under both 'if' and 'then_not', and so can be in no blend; at_most: 1 "
                   "allows one of a set",
                   rule + 1, first->compound.name, count > 1 ? " and others are" : " is");
}

static bool read_rule(set_reader *self, const mx_node *node) {
    const mx_loader *loader = self->list->loader;
    mx_study *study = loader->study;
    if (study->rule_count == MX_MAX_WRITTEN_RULES)
        return mx_loader_refuse(loader, node->place,
                                "rules has more than the limit of %d; a set may hold any number of solvents",
                                MX_MAX_WRITTEN_RULES);
    int number = study->rule_count++;
    mx_rule *rule = &study->rules[number];
    mx_node_write_one_line(node, rule->text, sizeof rule->text);
    bool valid = read_kind(loader, node, rule);
    for (int set = 0; valid && set < 2 && mx_rule_set_keys[rule->kind][set]; set++)
        valid = read_set(self, mx_node_get(node, mx_rule_set_keys[rule->kind][set]), number, set);
    if (valid && rule->kind == MX_RULE_THEN_NOT)
        warn_of_self_exclusion(self->list, node, number);
    if (!valid)
        mx_fail(loader->error, MX_BAD_INPUT, "%s (rule %d, %s)", loader->error->message, number + 1,
                rule->text);
    return valid;
}

bool mx_rules_read(const mx_candidates *list) {
    const mx_loader *loader = list->loader;
    const mx_node *rules = mx_node_get(loader->root, "rules");
    if (!rules)
        return true;
    size_t count = (size_t)list->count;
    set_reader self = {list, *loader->study, mx_allocate(count, sizeof *self.members)};
    self.study.solvents = mx_allocate(count, sizeof(mx_solvent));
    memcpy(self.study.solvents, loader->study->solvents, count * sizeof(mx_solvent));
    bool valid = true;
    for (const mx_node *node = NULL; valid && (node = mx_node_next_item(rules, node));)
        valid = read_rule(&self, node);
    free(self.study.solvents);
    free(self.members);
    return valid;
}

bool mx_rules_check_some_allowed(const mx_loader *loader) {
    if (mx_census_may_leave_subsets(loader->study))
        return true;
    mx_study first_few = *loader->study;
    const mx_node *rules = mx_node_get(loader->root, "rules"), *node = mx_node_next_item(rules, NULL);
    for (first_few.rule_count = 1; mx_census_may_leave_subsets(&first_few); first_few.rule_count++)
        node = mx_node_next_item(rules, node);
    int last = first_few.rule_count - 1, required = mx_study_count_required(&first_few);
    char *name = mx_rule_name(&first_few, last);
    mx_loader_refuse(loader, node->place, "%s, leaves no subset of %d to %d solvents%s%s", name,
                     first_few.min_size, first_few.max_size, required ? " that holds the required ones" : "",
                     last > 0 ? ", given the rules before it" : "");
    free(name);
    return false;
}

/* As indices into the solvents. */
static void code_set(mx_codec *io, json_t *object, const char *key, mx_study *study, int rule, int set) {
    if (io->writing)
        json_object_set_new(object, key, json_array());
    json_t *indices = json_object_get(object, key);
    mx_codec_expect(io, key, json_is_array(indices));
    for (int i = 0; io->writing && i < study->solvent_count; i++)
        if (mx_rule_set_holds(&study->solvents[i], rule, set))
            json_array_append_new(indices, json_integer(i));
    for (size_t k = 0; !io->writing && k < json_array_size(indices); k++) {
        const json_t *index = json_array_get(indices, k);
        json_int_t i = json_is_integer(index) ? json_integer_value(index) : -1;
        if (mx_codec_expect(io, key, i >= 0 && i < study->solvent_count))
            study->solvents[i].rule_sets[set] |= UINT64_C(1) << rule;
    }
}

static void code_rule(mx_codec *io, json_t *object, mx_study *study, int number) {
    mx_rule *rule = &study->rules[number];
    mx_codec_text(io, object, "name", rule->text, sizeof rule->text);
    rule->kind = mx_codec_has(io, object, "then", rule->kind == MX_RULE_THEN)           ? MX_RULE_THEN
                 : mx_codec_has(io, object, "then_not", rule->kind == MX_RULE_THEN_NOT) ? MX_RULE_THEN_NOT
                                                                                        : MX_RULE_COUNT;
    if (rule->kind == MX_RULE_COUNT) {
        mx_codec_integer(io, object, "at_least", &rule->at_least);
        mx_codec_integer(io, object, "at_most", &rule->at_most);
        mx_codec_expect(io, "at_least", rule->at_least <= MX_MAX_SIZE + 1 && rule->at_most <= MX_MAX_SIZE);
    }
    for (int set = 0; set < 2 && mx_rule_set_keys[rule->kind][set]; set++)
        code_set(io, object, mx_rule_set_keys[rule->kind][set], study, number, set);
}

void mx_rules_code(mx_codec *io, json_t *root, mx_study *study) {
    if (mx_codec_has(io, root, "select", *study->select))
        mx_codec_text(io, root, "select", study->select, sizeof study->select);
    if (mx_codec_has(io, root, "include", *study->include))
        mx_codec_text(io, root, "include", study->include, sizeof study->include);
    if (!mx_codec_has(io, root, "rules", study->rule_count > 0))
        return;
    json_t *list = mx_codec_list(io, root, "rules", &study->rule_count, MX_MAX_WRITTEN_RULES);
    for (int number = 0; number < study->rule_count; number++)
        code_rule(io, json_array_get(list, (size_t)number), study, number);
}
