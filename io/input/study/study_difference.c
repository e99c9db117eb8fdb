#include "io/input/study/study_json.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "chemistry/library.h"
#include "core/base/memory.h"
#include "core/problem.h"

/* The JSON form holds everything, so comparing it can overlook nothing. Strings here are new, or NULL for "no
 * difference". */
static char *compare(const char *path, json_t *before, json_t *now);

static char *show(const json_t *value) {
    if (!value || json_is_array(value) || json_is_object(value))
        return mx_format(value ? "given" : "not given");
    if (json_is_string(value))
        return mx_format("%s", json_string_value(value));
    if (json_is_boolean(value))
        return mx_format("%s", json_is_true(value) ? "true" : "false");
    double number = json_number_value(value);
    char text[32];
    snprintf(text, sizeof text, "%.15g", number);
    return strtod(text, NULL) == number ? mx_format("%s", text) : mx_format("%.17g", number);
}

static int integer_at(const json_t *object, const char *key) {
    return (int)json_integer_value(json_object_get(object, key));
}

/* What a user would call an item of a list. */
static char *label(const json_t *item) {
    if (json_object_get(item, "name"))
        return mx_format("'%s'", json_string_value(json_object_get(item, "name")));
    if (json_object_get(item, "from"))
        return mx_format("from %d to %d", integer_at(item, "from"), integer_at(item, "to"));
    if (json_object_get(item, "min") || json_object_get(item, "max"))
        return mx_format(json_object_get(item, "max") ? "a maximum" : "a minimum");
    return mx_format("subgroup %d", integer_at(item, "subgroup"));
}

static bool lists(const json_t *list, const char *wanted) {
    bool found = false;
    for (size_t i = 0; !found && i < json_array_size(list); i++) {
        char *name = label(json_array_get(list, i));
        found = strcmp(name, wanted) == 0;
        free(name);
    }
    return found;
}

static char *compare_items(const char *path, json_t *before, json_t *now, size_t index) {
    json_t *old_item = json_array_get(before, index), *new_item = json_array_get(now, index);
    char *old_name = label(old_item), *new_name = label(new_item), *difference = NULL;
    if (old_item && new_item && strcmp(old_name, new_name) == 0) {
        char *inner = mx_format("%s: %s", path, old_name);
        difference = compare(inner, old_item, new_item);
        free(inner);
    } else if (old_item && (!new_item || !lists(now, old_name))) {
        difference = mx_format("%s: %s was removed", path, old_name);
    } else if (!old_item || !lists(before, new_name)) {
        difference = mx_format("%s: %s was added", path, new_name);
    } else {
        difference = mx_format("%s: the order changed, and %s now comes before %s", path, new_name, old_name);
    }
    free(old_name);
    free(new_name);
    return difference;
}

/* Members that say nothing are left out of the JSON, so either side may lack one. */
static char *compare_objects(const char *path, json_t *before, json_t *now) {
    json_t *members = json_copy(before);
    json_object_update_missing(members, now);
    char *difference = NULL;
    for (void *entry = json_object_iter(members); entry && !difference;
         entry = json_object_iter_next(members, entry)) {
        const char *key = json_object_iter_key(entry);
        const char *word =
            strcmp(key, "fixed") == 0 ? (json_object_get(now, "carrier") ? "feed" : "solute") : key;
        char *inner = mx_format("%s%s%s", path, *path ? ": " : "", word);
        difference = compare(inner, json_object_get(before, key), json_object_get(now, key));
        free(inner);
    }
    json_decref(members);
    return difference;
}

static char *compare(const char *path, json_t *before, json_t *now) {
    if (json_equal(before, now))
        return NULL;
    if (json_is_object(before) && now)
        return compare_objects(path, before, now);
    if (json_is_integer(json_array_get(before, 0)) || json_is_integer(json_array_get(now, 0)))
        return mx_format("%s now matches other solvents", path);
    char *difference = NULL;
    if (json_is_array(before) && now) {
        for (size_t i = 0; !difference && (i < json_array_size(before) || i < json_array_size(now)); i++)
            difference = compare_items(path, before, now, i);
        return difference;
    }
    char *old_value = show(before), *new_value = show(now);
    difference = mx_format("%s was %s and is now %s", path, old_value, new_value);
    free(old_value);
    free(new_value);
    return difference;
}

static json_t *tree_of(const mx_study *study) {
    char *text = mx_study_to_json(study);
    json_t *tree = json_loads(text, 0, NULL);
    json_object_del(tree, "select"); /* these two only say how the solvents were chosen */
    json_object_del(tree, "include");
    free(text);
    return tree;
}

bool mx_study_difference(const mx_study *before, const mx_study *now, char *description, size_t capacity) {
    json_t *old_tree = tree_of(before), *new_tree = tree_of(now);
    char *difference = compare("", old_tree, new_tree);
    bool differs = difference;
    snprintf(description, capacity, "%s", differs ? difference : "");
    free(difference);
    json_decref(old_tree);
    json_decref(new_tree);
    return differs;
}

static bool joined_library_later(const mx_solvent *solvent) {
    return mx_library_find(solvent->compound.name) - mx_library_at(0) >= MX_LIBRARY_FIRST_RELEASE_COUNT;
}

/* The library's values of these have been corrected. No row rests on them, except under a limit. */
static bool only_selects_by_liquid_range(const mx_study *study, int property) {
    for (int i = 0; i < study->limit_count; i++)
        if (study->limits[i].solvent < 0 && study->limits[i].property == property)
            return false;
    return strcmp(study->properties[property].name, "melting_point") == 0 ||
           strcmp(study->properties[property].name, "boiling_point") == 0;
}

bool mx_study_continues(const mx_study *stored, const mx_study *now) {
    mx_study view = *now;
    while (now->whole_library && view.solvent_count > stored->solvent_count &&
           joined_library_later(&now->solvents[view.solvent_count - 1]))
        view.solvent_count--;
    if (view.solvent_count != stored->solvent_count)
        return false;
    for (int k = 0; k < view.property_count; k++) /* a label only, which headings now give more often */
        memcpy(view.properties[k].unit, stored->properties[k].unit, sizeof view.properties[k].unit);
    view.solvents = mx_allocate((size_t)view.solvent_count, sizeof *view.solvents);
    for (int i = 0; i < view.solvent_count; i++) {
        const mx_solvent *old = &stored->solvents[i];
        const mx_library_solvent *known = mx_library_find(old->compound.name);
        mx_solvent *solvent = &view.solvents[i];
        *solvent = now->solvents[i];
        solvent->melting_point = old->melting_point;
        solvent->boiling_point = old->boiling_point;
        if (mx_study_format_version(now) < 3) /* until then no row rested on one */
            solvent->density = old->density;
        for (int k = 0; k < view.property_count; k++)
            if (only_selects_by_liquid_range(now, k))
                solvent->properties[k] = old->properties[k];
        solvent->water_miscible = old->water_miscible;
        solvent->compound.from_smiles = old->compound.from_smiles;
        if (known && strcmp(known->cas, old->compound.name) == 0 &&
            strcmp(known->name, solvent->compound.name) == 0)
            memcpy(solvent->compound.name, old->compound.name, MX_NAME_CAPACITY);
    }
    mx_interaction *used = mx_allocate((size_t)view.interaction_count, sizeof *used);
    view.interaction_count = mx_study_used_interactions(&view, used);
    view.interactions = used;
    bool differs = mx_study_difference(stored, &view, NULL, 0);
    free(view.solvents);
    free(used);
    return !differs;
}
