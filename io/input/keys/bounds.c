/* The key `bounds`: limits on one solvent's share of the blend, by moles or by mass. */
#include <stdlib.h>

#include "core/base/memory.h"
#include "io/input/solvents/candidates.h"

static bool read_side(const mx_candidates *list, const mx_node *node, int index, bool is_max) {
    mx_solvent *solvent = &list->loader->study->solvents[index];
    double unbounded = is_max, value = unbounded;
    bool by_mass = false;
    if (!mx_value_any_fraction(list->loader, node, &value, &by_mass))
        return false;
    if (by_mass && value != unbounded && list->fates[index] == MX_KEPT)
        return mx_loader_add_limit(list->loader, node->place,
                                   (mx_mean_limit){0, index, is_max, value, false});
    *(is_max ? &solvent->max_blend : &solvent->min_blend) = value;
    return true;
}

static bool read_bound(const mx_candidates *list, const mx_node *entry, bool *bounded) {
    static const char *const keys[] = {"min", "max", NULL};
    const mx_loader *loader = list->loader;
    int index = 0;
    if (!mx_candidates_find(list, "bounds", entry->key, entry->place, &index))
        return false;
    if (entry->kind == MX_NODE_NULL)
        return true;
    const mx_solvent *solvent = &loader->study->solvents[index];
    if (bounded[index])
        return mx_loader_refuse(loader, entry->place, "the bounds of '%s' are repeated",
                                solvent->compound.name);
    if (list->fates[index] != MX_KEPT)
        mx_warn_at(loader->warnings, entry->place, "the bounds of '%s' have no effect: it is %s", entry->key,
                   mx_candidates_why_left_out(list, index));
    int limit_count = loader->study->limit_count;
    bool valid = mx_value_map(loader, entry, keys) &&
                 read_side(list, mx_node_get(entry, "min"), index, false) &&
                 read_side(list, mx_node_get(entry, "max"), index, true);
    bounded[index] =
        solvent->min_blend != 0 || solvent->max_blend != 1 || loader->study->limit_count > limit_count;
    return valid;
}

bool mx_read_bounds(const mx_candidates *list) {
    const mx_node *bounds = mx_node_get(list->loader->root, "bounds");
    if (bounds && bounds->kind != MX_NODE_MAP)
        return mx_loader_refuse(list->loader, bounds->place,
                                "bounds takes solvents' names, as in {water: {min: 0.1, max: 0.5}}");
    bool valid = true, *bounded = mx_allocate((size_t)list->count, sizeof *bounded);
    for (const mx_node *entry = bounds ? bounds->first : NULL; valid && entry; entry = entry->next)
        valid = read_bound(list, entry, bounded);
    free(bounded);
    return valid;
}
