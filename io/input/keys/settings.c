#include "io/input/keys/sections.h"

#include <string.h>
#include <strings.h>

#include "core/stream.h"
#include "io/input/keys/feed.h"
#include "io/input/keys/solid.h"
#include "nlp/problems/registry.h"

static const char *fixed_key(const mx_problem *problem) {
    return problem->has_feed ? "feed" : "solute";
}

static bool lists(const mx_key_list *list, const char *name, size_t length) {
    for (int i = 0; i < list->count; i++)
        if (strlen(list->names[i]) == length && strncmp(list->names[i], name, length) == 0)
            return true;
    return false;
}

/* Of a dotted key, the outer one. */
static void add_key(mx_key_list *list, const char *name) {
    size_t length = strcspn(name, ".");
    if (lists(list, name, length))
        return;
    snprintf(list->text[list->count], sizeof list->text[0], "%.*s", (int)length, name);
    list->names[list->count] = list->text[list->count];
    list->count++;
}

void mx_key_list_add_all(mx_key_list *list, const char *const *names) {
    while (*names)
        add_key(list, *names++);
}

void mx_key_list_add_problem(mx_key_list *list, const mx_problem *problem) {
    add_key(list, fixed_key(problem));
    for (const mx_key *key = problem->keys; key->name; key++)
        add_key(list, key->name);
}

static bool check_foreign_keys(const mx_loader *loader, const mx_problem *other) {
    mx_key_list own = {0}, foreign = {0};
    mx_key_list_add_problem(&own, loader->study->problem);
    mx_key_list_add_problem(&foreign, other);
    for (int i = 0; i < foreign.count; i++) {
        const mx_node *node = mx_node_get(loader->root, foreign.names[i]);
        if (node && !lists(&own, node->key, strlen(node->key)))
            return mx_loader_refuse(loader, node->place, "the key '%s' is for %s, but the problem is %s",
                                    node->key, other->name, loader->study->problem->name);
    }
    return true;
}

/* The map of a dotted key holds nothing but the keys that share its prefix. */
static bool check_outer_map(const mx_loader *loader, const char *name) {
    size_t prefix = strcspn(name, ".") + 1;
    mx_key_list outer = {0}, inner = {0};
    add_key(&outer, name);
    for (const mx_key *key = loader->study->problem->keys; key->name; key++)
        if (strncmp(key->name, name, prefix) == 0)
            add_key(&inner, key->name + prefix);
    return mx_value_map(loader, mx_node_get(loader->root, outer.names[0]), inner.names);
}

static bool read_value(const mx_loader *loader, const mx_key *key, double *value, bool *by_mass) {
    const mx_node *node = mx_node_find(loader->root, key->name);
    static const mx_units mass_ratio = {"g/g or kg/kg", {{"|g/g|kg/kg|t/t|", 1, 0, false}}};
    static const mx_units concentration = {
        "g/kg, mg/g, g/g or kg/kg, of solvent",
        {{"|g/kg|mg/g|kg/t|", 1, 0, false}, {"|g/g|kg/kg|", 1000, 0, false}}};
    const mx_unit *unit = NULL;
    int choice = (int)key->fallback;
    switch (key->quantity) {
    case MX_QUANTITY_NUMBER:
        return mx_value_number(loader, node, value);
    case MX_QUANTITY_COUNT:
        if (!mx_value_integer(loader, node, &choice))
            return false;
        *value = choice;
        return true;
    case MX_QUANTITY_ANY_FRACTION:
        return mx_value_any_fraction(loader, node, value, by_mass);
    case MX_QUANTITY_SHARE:
        return mx_value_share(loader, node, value);
    case MX_QUANTITY_CONCENTRATION:
        return mx_value_quantity(loader, node, &concentration, value, &unit);
    case MX_QUANTITY_FRACTION:
        return mx_value_fraction(loader, node, value);
    case MX_QUANTITY_TEMPERATURE:
        *value = loader->study->temperature;
        return mx_value_temperature(loader, node, value);
    case MX_QUANTITY_MASS_RATIO:
        return mx_value_quantity(loader, node, &mass_ratio, value, &unit);
    case MX_QUANTITY_FLAG:
        return mx_value_flag(loader, node, value);
    case MX_QUANTITY_FLOW:
        return mx_value_flow(loader, node, mx_feed_molar_mass(loader->study), value);
    default:
        if (!mx_value_choice(loader, node, mx_key_choices(key), &choice))
            return false;
        *value = choice;
        return true;
    }
}

/* ppm and % are by moles, but whoever gave the feed by mass may well mean mass here too. */
static void warn_of_basis(const mx_loader *loader, const mx_key *key, double value) {
    const mx_study *study = loader->study;
    const mx_node *node = mx_node_find(loader->root, key->name), *feed = mx_node_get(loader->root, "feed");
    const char *unit = mx_value_unit_text(node);
    bool by_mass = false;
    if (!unit || !feed ||
        (key->quantity != MX_QUANTITY_FRACTION && key->quantity != MX_QUANTITY_ANY_FRACTION) ||
        (strcasecmp(unit, "ppm") != 0 && strcmp(unit, "%") != 0) ||
        !mx_value_any_fraction(loader, mx_node_get(feed->first, "fraction"), &(double){0}, &by_mass) ||
        !by_mass)
        return;
    char figure[64] = "";
    if (strstr(key->name, "solute"))
        snprintf(figure, sizeof figure,
                 *unit == '%' ? ", which is about %.3g wt%%" : ", which is about %.4g mg/kg",
                 (*unit == '%' ? 100 : 1e6) * value * study->fixed[study->solute].molar_mass /
                     mx_feed_molar_mass(study));
    mx_warn_at(loader->warnings, node->place, "%s: %s is by moles%s, although the feed is by mass; write %s",
               key->name, node->text, figure,
               key->quantity == MX_QUANTITY_FRACTION ? "mol% to say so"
               : *unit == '%'                        ? "wt% or mol%"
                                                     : "mg/kg or mol ppm");
}

static bool follow_implication(const mx_loader *loader, const mx_key *key) {
    const mx_key *keys = loader->study->problem->keys;
    const mx_node *node = mx_node_find(loader->root, key->name);
    if (!node || !key->implies.key)
        return true;
    int other = 0;
    while (strcmp(keys[other].name, key->implies.key) != 0)
        other++;
    int chosen = (int)mx_setting_get(loader->study, other);
    const mx_node *choice = mx_node_get(loader->root, key->implies.key);
    if (choice && chosen != key->implies.choice)
        return mx_loader_refuse(loader, (choice->from_override ? choice : node)->place,
                                "%s is for `%s: %s`, and contradicts `%s: %s`", key->name, choice->key,
                                keys[other].choices[key->implies.choice], choice->key,
                                keys[other].choices[chosen]);
    mx_setting_set(loader->study, other, key->implies.choice);
    return true;
}

bool mx_read_settings(const mx_loader *loader) {
    const mx_problem *problem = loader->study->problem;
    mx_key_list required = {0};
    add_key(&required, fixed_key(problem));
    for (const mx_key *key = problem->keys; key->name; key++)
        if (key->required)
            add_key(&required, key->name);
    for (int i = 0; mx_problems[i]; i++)
        if (!check_foreign_keys(loader, mx_problems[i]))
            return false;
    if (!mx_value_has_keys(loader, loader->root, required.names) ||
        !(problem->has_feed ? mx_feed_read : mx_solid_read)(loader,
                                                            mx_node_get(loader->root, fixed_key(problem))))
        return false;
    for (int i = 0; problem->keys[i].name; i++) {
        const mx_key *key = &problem->keys[i];
        double value = key->fallback;
        if ((strchr(key->name, '.') && !check_outer_map(loader, key->name)) ||
            !read_value(loader, key, &value, &loader->study->by_mass[i]))
            return false;
        mx_setting_set(loader->study, i, value);
        warn_of_basis(loader, key, value);
    }
    for (const mx_key *key = problem->keys; key->name; key++)
        if (!follow_implication(loader, key))
            return false;
    mx_study_choose_variant(loader->study);
    return true;
}
