#include "io/input/keys/sections.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "core/base/memory.h"
#include "io/input/keys/rules.h"
#include "io/input/solvents/candidates.h"
#include "io/input/study/validate.h"

static void list_library(mx_candidates *list, mx_place place) {
    list->loader->study->whole_library = true;
    while (mx_library_at(list->count))
        list->count++;
    list->written = mx_allocate((size_t)list->count, sizeof *list->written);
    for (int i = 0; i < list->count; i++)
        list->written[i] = mx_written_compound_named(mx_library_at(i)->name, place);
}

static bool list_items(mx_candidates *list, const mx_node *node) {
    static const char *const keys[] = {"name", "groups", "smiles", NULL};
    list->written = mx_allocate((size_t)node->count, sizeof *list->written);
    for (const mx_node *item = node->first; item; item = item->next)
        if ((item->kind == MX_NODE_MAP && !mx_value_map(list->loader, item, keys)) ||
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

static bool check_repeat(const mx_candidates *list, int index) {
    const mx_written_compound *now = &list->written[index];
    for (int i = 0; i < index; i++) {
        const mx_written_compound *before = &list->written[i];
        bool same_name = strcasecmp(before->name, now->name) == 0;
        if (!same_name && !(now->known && now->known == before->known))
            continue;
        char line[32] = "";
        if (before->place.line > 0)
            snprintf(line, sizeof line, " on line %d", before->place.line);
        if (same_name || !(*before->groups || *before->smiles) || !(*now->groups || *now->smiles))
            return mx_loader_refuse(list->loader, now->place,
                                    "the solvent '%s' is repeated; it is also '%s'%s", now->name,
                                    before->name, line);
        mx_warn_at(list->loader->warnings, now->place, "'%s' is another name for '%s'%s", now->name,
                   before->name, line);
    }
    return true;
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
    for (int i = 0; i < list->count; i++) {
        study->solvents[i].max_blend = 1;
        if (!mx_compound_name(list->loader, &list->written[i], &study->solvents[i].compound) ||
            !check_repeat(list, i)) {
            mx_faults_add(faults, list->loader->error);
            list->fates[i] = MX_EXCLUDED;
        }
    }
    return true;
}

static bool is_fixed(const mx_study *study, const char *name, const mx_library_solvent *known) {
    for (int i = 0; i < study->fixed_count; i++)
        if (strcasecmp(study->fixed[i].name, name) == 0 ||
            (known && known == mx_library_find(study->fixed[i].name)))
            return true;
    return false;
}

/* One name may stand for a list of one. */
static bool for_each_name(mx_candidates *list, const char *key,
                          bool (*apply)(mx_candidates *, const mx_node *)) {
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
        if (list->fates[i] == MX_KEPT && !describe(list, i))
            mx_faults_add(faults, loader->error);
        not_described += list->fates[i] == MX_NOT_DESCRIBED;
    }
    if (not_described > 0 && loader->study->whole_library)
        mx_warn_at(
            loader->warnings, node->place,
            "%d of the library's %d solvents have no %s groups and are left out; `mixenum solvents` shows "
            "which",
            not_described, list->count, mx_model_names[loader->study->model]);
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
                 for_each_name(&list, "require", require) && mx_read_bounds(&list) && mx_rules_read(&list);
    if (valid)
        drop_those_left_out(&list);
    for (int i = 0; i < list.count; i++)
        mx_written_compound_free(&list.written[i]);
    mx_input_table_free(&list.table);
    free(list.written);
    free(list.fates);
    free(list.included);
    free(list.path);
    return valid;
}
