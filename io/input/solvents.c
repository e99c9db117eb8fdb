#include "io/input/sections.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "chemistry/library.h"
#include "core/memory.h"
#include "io/input/study.h"
#include "io/input/validate.h"

typedef enum { KEPT, EXCLUDED, ALSO_FIXED, NOT_DESCRIBED } fate;

/* Until the end, the study's solvents are all the candidates, in step with these arrays. */
typedef struct {
    const mx_loader *loader;
    char *path;
    bool whole_library;
    int count;
    mx_written_compound *written;
    const mx_library_solvent **known; /* NULL where the library lacks the name */
    fate *fates;
    const mx_library_solvent *known_fixed[MX_MAX_FEED];
} candidates;

static void list_library(candidates *list, mx_place place) {
    list->whole_library = true;
    while (mx_library_at(list->count))
        list->count++;
    list->written = mx_allocate((size_t)list->count, sizeof *list->written);
    for (int i = 0; i < list->count; i++)
        list->written[i] =
            (mx_written_compound){place, place, mx_format("%s", mx_library_at(i)->name), mx_allocate(1, 1)};
}

static bool list_items(candidates *list, const mx_node *node) {
    static const char *const keys[] = {"name", "groups", NULL};
    list->written = mx_allocate((size_t)node->count, sizeof *list->written);
    for (const mx_node *item = node->first; item; item = item->next)
        if ((item->kind == MX_NODE_MAP && !mx_value_map(list->loader, item, keys)) ||
            !mx_written_compound_read(list->loader, item, &list->written[list->count++]))
            return false;
    return true;
}

static bool list_candidates(candidates *list, const mx_node *node) {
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
    return mx_read_solvent_table(list->loader, list->path, &list->written, &list->count);
}

static bool check_repeat(const candidates *list, int index) {
    const mx_written_compound *now = &list->written[index];
    for (int i = 0; i < index; i++) {
        const mx_written_compound *before = &list->written[i];
        bool same_name = strcasecmp(before->name, now->name) == 0;
        if (!same_name && !(list->known[index] && list->known[index] == list->known[i]))
            continue;
        char line[32] = "";
        if (before->place.line > 0)
            snprintf(line, sizeof line, " on line %d", before->place.line);
        if (same_name || !*before->groups || !*now->groups)
            return mx_loader_refuse(list->loader, now->place,
                                    "the solvent '%s' is repeated; it is also '%s'%s", now->name,
                                    before->name, line);
        mx_warn_at(list->loader->warnings, now->place, "'%s' is another name for '%s'%s", now->name,
                   before->name, line);
    }
    return true;
}

static bool name_candidates(candidates *list, const mx_node *node) {
    mx_study *study = list->loader->study;
    if (list->count > MX_MAX_SOLVENTS)
        return mx_loader_refuse(list->loader, node->place, "%d solvents are more than the limit of %d",
                                list->count, MX_MAX_SOLVENTS);
    for (int i = 0; i < study->fixed_count; i++)
        list->known_fixed[i] = mx_library_find(study->fixed[i].name);
    study->solvent_count = list->count;
    study->solvents = mx_allocate((size_t)list->count, sizeof *study->solvents);
    list->known = mx_allocate((size_t)list->count, sizeof(const mx_library_solvent *));
    list->fates = mx_allocate((size_t)list->count, sizeof *list->fates);
    for (int i = 0; i < list->count; i++) {
        study->solvents[i].max_blend = 1;
        if (!mx_compound_name(list->loader, &list->written[i], &study->solvents[i].compound))
            return false;
        list->known[i] = mx_library_find(list->written[i].name);
        if (!check_repeat(list, i))
            return false;
    }
    return true;
}

static bool find(const candidates *list, const char *key, const char *name, mx_place place, int *index) {
    const mx_loader *loader = list->loader;
    return mx_study_find_solvent(loader->study, name, index, loader->error) == MX_OK ||
           mx_loader_refuse(loader, place, "%s: %s%s", key, loader->error->message,
                            mx_compound_name_hint(name));
}

static bool is_fixed(const candidates *list, const char *name, const mx_library_solvent *known) {
    const mx_study *study = list->loader->study;
    for (int i = 0; i < study->fixed_count; i++)
        if (strcasecmp(study->fixed[i].name, name) == 0 || (known && known == list->known_fixed[i]))
            return true;
    return false;
}

static const char *fixed_role(const mx_study *study) {
    return study->problem->has_feed ? "in the feed" : "the solute";
}

/* One name may stand for a list of one. */
static bool for_each_name(candidates *list, const char *key, bool (*apply)(candidates *, const mx_node *)) {
    const mx_node *node = mx_node_get(list->loader->root, key);
    const char *name = NULL;
    if (node && node->kind == MX_NODE_MAP)
        return mx_loader_refuse(list->loader, node->place, "%s takes a [list, of, names]", key);
    if (node && node->kind == MX_NODE_SCALAR)
        return mx_value_text(list->loader, node, &name) && apply(list, node);
    for (const mx_node *item = node ? node->first : NULL; item; item = item->next)
        if (!mx_value_text(list->loader, item, &name) || !apply(list, item))
            return false;
    return true;
}

static bool exclude(candidates *list, const mx_node *item) {
    int index = 0;
    if (!find(list, "exclude", item->text, item->place, &index))
        return is_fixed(list, item->text, mx_library_find(item->text));
    list->fates[index] = EXCLUDED;
    return true;
}

static bool describe(candidates *list, int index) {
    const mx_loader *loader = list->loader;
    const mx_study *study = loader->study;
    const mx_written_compound *written = &list->written[index];
    mx_compound *compound = &study->solvents[index].compound;
    if (is_fixed(list, written->name, list->known[index])) {
        list->fates[index] = ALSO_FIXED;
        if (!list->whole_library)
            mx_warn_at(loader->warnings, written->place, "'%s' is %s, so it is left out of the solvents",
                       written->name, fixed_role(study));
        return true;
    }
    if (list->whole_library && !mx_library_at(index)->groups[study->model]) {
        list->fates[index] = NOT_DESCRIBED;
        return true;
    }
    if (!mx_compound_describe(loader, written, compound))
        return false;
    if (strstr(compound->name, " + "))
        mx_warn_at(loader->warnings, written->place,
                   "'%s' holds ' + ', so in printed blends and in claims it looks like two solvents",
                   written->name);
    for (int i = 0; i < study->fixed_count && !list->known[index]; i++)
        if (mx_compound_groups_agree(compound, &study->fixed[i]))
            mx_warn_at(loader->warnings, written->place, "'%s' has the same groups as '%s', which is %s",
                       written->name, study->fixed[i].name, fixed_role(study));
    return true;
}

static bool describe_all(candidates *list, const mx_node *node) {
    int not_described = 0;
    for (int i = 0; i < list->count; i++) {
        if (list->fates[i] == KEPT && !describe(list, i))
            return false;
        not_described += list->fates[i] == NOT_DESCRIBED;
    }
    if (not_described > 0)
        mx_warn_at(
            list->loader->warnings, node->place,
            "%d of the library's %d solvents have no %s groups and are left out; `mixenum solvents` shows "
            "which",
            not_described, list->count, mx_model_names[list->loader->study->model]);
    return true;
}

static const char *why_left_out(const candidates *list, int index) {
    if (list->fates[index] == ALSO_FIXED)
        return fixed_role(list->loader->study);
    return list->fates[index] == EXCLUDED ? "excluded" : "beyond what the model can describe";
}

static bool require(candidates *list, const mx_node *item) {
    int index = 0;
    if (!find(list, "require", item->text, item->place, &index))
        return false;
    if (list->fates[index] != KEPT)
        return mx_loader_refuse(list->loader, item->place, "'%s' cannot be required: it is %s", item->text,
                                why_left_out(list, index));
    list->loader->study->solvents[index].required = true;
    return true;
}

static bool read_bound(const candidates *list, const mx_node *entry) {
    static const char *const keys[] = {"min", "max", NULL};
    const mx_loader *loader = list->loader;
    int index = 0;
    if (!find(list, "bounds", entry->key, entry->place, &index))
        return false;
    if (entry->kind == MX_NODE_NULL)
        return true;
    mx_solvent *solvent = &loader->study->solvents[index];
    if (solvent->min_blend != 0 || solvent->max_blend != 1)
        return mx_loader_refuse(loader, entry->place, "the bounds of '%s' are repeated",
                                solvent->compound.name);
    if (list->fates[index] != KEPT)
        mx_warn_at(loader->warnings, entry->place, "the bounds of '%s' have no effect: it is %s", entry->key,
                   why_left_out(list, index));
    return mx_value_map(loader, entry, keys) &&
           mx_value_fraction(loader, mx_node_get(entry, "min"), &solvent->min_blend) &&
           mx_value_fraction(loader, mx_node_get(entry, "max"), &solvent->max_blend);
}

static bool read_bounds(const candidates *list) {
    const mx_node *bounds = mx_node_get(list->loader->root, "bounds");
    if (bounds && bounds->kind != MX_NODE_MAP)
        return mx_loader_refuse(list->loader, bounds->place,
                                "bounds takes solvents' names, as in {water: {min: 0.1, max: 0.5}}");
    for (const mx_node *entry = bounds ? bounds->first : NULL; entry; entry = entry->next)
        if (!read_bound(list, entry))
            return false;
    return true;
}

bool mx_read_solvents(const mx_loader *loader) {
    const mx_node *node = mx_node_get(loader->root, "solvents");
    candidates list = {.loader = loader};
    bool valid = list_candidates(&list, node) && name_candidates(&list, node) &&
                 for_each_name(&list, "exclude", exclude) && describe_all(&list, node) &&
                 for_each_name(&list, "require", require) && read_bounds(&list);
    mx_study *study = loader->study;
    study->solvent_count = 0;
    for (int i = 0; i < list.count; i++) {
        if (valid && list.fates[i] == KEPT)
            study->solvents[study->solvent_count++] = study->solvents[i];
        mx_written_compound_free(&list.written[i]);
    }
    free(list.written);
    free(list.known);
    free(list.fates);
    free(list.path);
    return valid;
}
