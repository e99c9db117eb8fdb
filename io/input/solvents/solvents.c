#include "io/input/keys/sections.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "chemistry/parameters.h"
#include "core/base/memory.h"
#include "io/input/keys/rules.h"
#include "io/input/solid/reading.h"
#include "io/input/solvents/candidates.h"
#include "io/input/solvents/properties.h"
#include "io/input/study/validate.h"

static void list_library(mx_candidates *list, mx_place place) {
    list->loader->study->whole_library = true;
    while (mx_library_at(list->count))
        list->count++;
    list->written = mx_allocate((size_t)list->count, sizeof *list->written);
    for (int i = 0; i < list->count; i++)
        list->written[i] = mx_written_compound_named(mx_library_at(i)->name, place);
}

static bool is_single(const mx_loader *loader, const mx_node *item) {
    return item->kind != MX_NODE_LIST ||
           mx_loader_refuse(loader, item->place, "each item of %s is one name, not a list; write [a, b]",
                            item->key);
}

static bool list_items(mx_candidates *list, const mx_node *node) {
    static const char *const keys[] = {"name", "groups", "smiles", NULL};
    list->written = mx_allocate((size_t)node->count, sizeof *list->written);
    for (const mx_node *item = node->first; item; item = item->next)
        if (!is_single(list->loader, item) ||
            (item->kind == MX_NODE_MAP && !mx_value_map(list->loader, item, keys)) ||
            !mx_written_compound_read(list->loader, item, &list->written[list->count++]))
            return false;
    return true;
}

static bool list_candidates(mx_candidates *list, const mx_node *node) {
    if (node->kind == MX_NODE_LIST)
        return list_items(list, node);
    if (strcasecmp(node->text, "library") == 0) {
        list_library(list, node->place);
        return true;
    }
    static const char forms[] = "solvents takes the path of a CSV file, a [list, of, names], or library";
    if (!*node->text)
        return mx_loader_refuse(list->loader, node->place, "%s", forms);
    list->path = mx_value_path(list->loader, node);
    if (access(list->path, F_OK) != 0)
        return mx_loader_refuse(list->loader, node->place, "cannot find the file '%s'; %s", list->path,
                                forms);
    return mx_read_solvent_table(list);
}

/* The first candidate that was entered under the key; the index itself, if it is that. Takes the key. */
static int first_with(json_t *seen, char *key, int index) {
    for (char *letter = key; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    json_t *first = json_object_get(seen, key);
    if (!first)
        json_object_set_new_nocheck(seen, key, json_integer(index));
    free(key);
    return first ? (int)json_integer_value(first) : index;
}

static bool check_repeat(const mx_candidates *list, int index, json_t *seen) {
    const mx_written_compound *now = &list->written[index];
    int namesake = first_with(seen, mx_format("name %s", now->name), index);
    int twin = now->known ? first_with(seen, mx_format("library %s", now->known->cas), index) : index;
    if (namesake == index && twin == index)
        return true;
    const mx_written_compound *before = &list->written[namesake < index ? namesake : twin];
    char line[32] = "";
    if (before->place.line > 0)
        snprintf(line, sizeof line, " on line %d", before->place.line);
    if (namesake < index || !(*before->groups || *before->smiles) || !(*now->groups || *now->smiles))
        return mx_loader_refuse(list->loader, now->place, "the solvent '%s' is repeated; it is also '%s'%s",
                                now->name, before->name, line);
    mx_warn_at(list->loader->warnings, now->place, "'%s' is another name for '%s'%s", now->name, before->name,
               line);
    return true;
}

/* For `check`, unless the candidate has the library's own name. */
static void account_for_name(const mx_candidates *list, const mx_written_compound *written) {
    const mx_library_solvent *known = written->known;
    if (!known || strcasecmp(written->name, known->name) == 0)
        return;
    const char *by =
        mx_library_is_cas(written->name) || mx_library_identify(written->name, NULL, NULL) != known
            ? "its CAS number"
        : mx_library_find(written->name) ? "another name"
                                         : "part of its name";
    mx_loader_account(list->loader, "identified",
                      json_pack("{si ss ss ss}", "line", written->place.line, "name", written->name,
                                "taken_for", known->name, "by", by));
}

static bool name_candidates(mx_candidates *list, const mx_node *node, mx_faults *faults) {
    mx_study *study = list->loader->study;
    if (list->count > MX_MAX_SOLVENTS)
        return mx_loader_refuse(list->loader, node->place, "%d solvents are more than the limit of %d",
                                list->count, MX_MAX_SOLVENTS);
    study->solvent_count = list->count;
    study->solvents = mx_allocate((size_t)list->count, sizeof *study->solvents);
    list->fates = mx_allocate((size_t)list->count, sizeof *list->fates);
    list->included = mx_allocate((size_t)list->count, sizeof *list->included);
    json_t *seen = json_object();
    for (int i = 0; i < list->count; i++) {
        study->solvents[i].max_blend = 1;
        if (!mx_compound_name(list->loader, &list->written[i], &study->solvents[i].compound) ||
            !check_repeat(list, i, seen)) {
            mx_faults_add(faults, list->loader->error);
            list->fates[i] = MX_EXCLUDED;
        }
        account_for_name(list, &list->written[i]);
    }
    json_decref(seen);
    return true;
}

static bool is_fixed(const mx_study *study, const char *name, const mx_library_solvent *known) {
    for (int i = 0; i < study->fixed_count; i++)
        if (strcasecmp(study->fixed[i].name, name) == 0 ||
            (known && known == mx_library_find(study->fixed[i].name)))
            return true;
    return false;
}

static bool for_each_name(mx_candidates *list, const char *key,
                          bool (*apply)(mx_candidates *, const mx_node *)) {
    const mx_node *node = mx_node_get(list->loader->root, key);
    const char *name = NULL;
    if (node && node->kind == MX_NODE_MAP)
        return mx_loader_refuse(list->loader, node->place, "%s takes a [list, of, names]", key);
    for (const mx_node *item = NULL; (item = mx_node_next_item(node, item));)
        if (!is_single(list->loader, item) || !mx_value_text(list->loader, item, &name) || !apply(list, item))
            return false;
    return true;
}

static bool exclude(mx_candidates *list, const mx_node *item) {
    int index = 0;
    if (!mx_candidates_find(list, "exclude", item->text, item->place, &index))
        return is_fixed(list->loader->study, item->text, mx_library_find(item->text));
    list->fates[index] = MX_EXCLUDED;
    return true;
}

/* A table or the library may hold what the model cannot describe; a solvent named in the study may not. */
static bool describe(mx_candidates *list, int index) {
    const mx_loader *loader = list->loader;
    const mx_study *study = loader->study;
    const mx_written_compound *written = &list->written[index];
    const char *role = study->problem->words.fixed_role;
    mx_compound *compound = &study->solvents[index].compound;
    if (is_fixed(study, written->name, written->known)) {
        list->fates[index] = MX_ALSO_FIXED;
        if (!study->whole_library)
            mx_warn_at(loader->warnings, written->place, "'%s' is %s, so it is left out of the solvents",
                       written->name, role);
        return true;
    }
    mx_description outcome = mx_compound_describe(loader, written, compound);
    if (outcome == MX_BEYOND_MODEL && (list->path || study->whole_library)) {
        list->fates[index] = MX_NOT_DESCRIBED;
        if (list->path && loader->warnings)
            fprintf(loader->warnings, "mixenum: warning: %s; it is left out\n", loader->error->message);
        return true;
    }
    if (outcome != MX_DESCRIBED)
        return false;
    if (strstr(compound->name, " + "))
        mx_warn_at(loader->warnings, written->place,
                   "'%s' holds ' + ', so in printed blends and in claims it looks like two solvents",
                   written->name);
    for (int i = 0; i < study->fixed_count && !written->known; i++)
        if (mx_compound_groups_agree(compound, &study->fixed[i]))
            mx_warn_at(loader->warnings, written->place, "'%s' has the same groups as '%s', which is %s",
                       written->name, study->fixed[i].name, role);
    return true;
}

static bool describe_all(mx_candidates *list, const mx_node *node, mx_faults *faults) {
    const mx_loader *loader = list->loader;
    int not_described = 0;
    for (int i = 0; i < list->count; i++) {
        const mx_written_compound *written = &list->written[i];
        bool is_unknown = !written->known && !*written->groups && !*written->smiles;
        if (list->fates[i] == MX_KEPT && is_unknown && faults->count >= MX_MAX_LISTED_FAULTS)
            faults->count++; /* without the slow search for a suggestion that nobody would see */
        else if (list->fates[i] == MX_KEPT && !describe(list, i))
            mx_faults_add(faults, loader->error);
        not_described += list->fates[i] == MX_NOT_DESCRIBED;
    }
    if (not_described > 0 && loader->study->whole_library)
        mx_warn_at(
            loader->warnings, node->place,
            "%d of the library's %d solvents have no %s groups and are left out; `mixenum solvents` shows "
            "which",
            not_described, list->count, mx_parameters_name(loader->study->model));
    return mx_faults_end(faults, loader->error) == MX_OK;
}

static bool include(mx_candidates *list, const mx_node *item) {
    int index = 0;
    if (!mx_candidates_find(list, "include", item->text, item->place, &index))
        return false;
    if (list->fates[index] != MX_KEPT)
        mx_warn_at(list->loader->warnings, item->place, "including '%s' has no effect: it is %s", item->text,
                   mx_candidates_why_left_out(list, index));
    list->included[index] = true;
    return true;
}

/* Before `select`, which must then keep the solvent; and again after `limits`, which may lack a value for it.
 */
static bool require(mx_candidates *list, const mx_node *item) {
    int index = 0;
    if (!mx_candidates_find(list, "require", item->text, item->place, &index))
        return false;
    if (list->fates[index] != MX_KEPT)
        return mx_loader_refuse(list->loader, item->place, "'%s' cannot be required: it is %s", item->text,
                                mx_candidates_why_left_out(list, index));
    list->loader->study->solvents[index].required = list->included[index] = true;
    return true;
}

static void drop_those_left_out(const mx_candidates *list) {
    mx_study *study = list->loader->study;
    study->solvent_count = 0;
    for (int i = 0; i < list->count; i++) {
        if (list->fates[i] != MX_KEPT)
            continue;
        for (int k = 0; k < study->limit_count; k++)
            if (study->limits[k].solvent == i)
                study->limits[k].solvent = study->solvent_count;
        study->solvents[study->solvent_count++] = study->solvents[i];
    }
}

bool mx_read_solvents(const mx_loader *loader) {
    const mx_node *node = mx_node_get(loader->root, "solvents");
    mx_candidates list = {.loader = loader};
    mx_faults faults = {.stream = loader->warnings};
    bool valid = list_candidates(&list, node) && name_candidates(&list, node, &faults) &&
                 (for_each_name(&list, "exclude", exclude) || faults.count > 0) &&
                 describe_all(&list, node, &faults) && for_each_name(&list, "include", include) &&
                 for_each_name(&list, "require", require) && mx_read_selection(&list) &&
                 mx_read_measured(&list) && mx_read_trained_range(&list) &&
                 for_each_name(&list, "require", require) && mx_read_bounds(&list) && mx_rules_read(&list);
    if (valid) {
        mx_properties_warn_of_temperatures(&list);
        drop_those_left_out(&list);
        mx_columns_list(loader, "solvents", &list.table);
    }
    for (int i = 0; i < list.count; i++)
        mx_written_compound_free(&list.written[i]);
    mx_input_table_free(&list.table);
    free(list.written);
    free(list.fates);
    free(list.included);
    free(list.path);
    return valid;
}
