/* The key `bounds`: limits on one solvent's share of the blend, by moles, by mass or by volume. */
#include <stdlib.h>

#include "core/base/memory.h"
#include "core/problem.h"
#include "io/input/solvents/candidates.h"

static bool read_volume_fraction(const mx_loader *loader, const mx_node *node, double *value) {
    const mx_unit *unit = NULL;
    return mx_value_quantity(loader, node, &mx_units_volume_fraction, value, &unit) &&
           ((*value >= 0 && *value <= 1) ||
            mx_loader_refuse(loader, node->place, "%s is from 0 to 100 vol%%, not '%s'", node->key,
                             node->text));
}

static bool read_side(const mx_candidates *list, const mx_node *node, int index, bool is_max) {
    mx_solvent *solvent = &list->loader->study->solvents[index];
    double unbounded = is_max, value = unbounded;
    const char *unit = mx_value_unit_text(node);
    bool by_mass = false, by_volume = unit && mx_unit_find(&mx_units_volume_fraction, unit);
    if (!(by_volume ? read_volume_fraction(list->loader, node, &value)
                    : mx_value_any_fraction(list->loader, node, &value, &by_mass)))
        return false;
    if ((by_mass || by_volume) && value != unbounded && list->fates[index] == MX_KEPT)
        return mx_loader_add_limit(list->loader, node->place,
                                   (mx_mean_limit){0, index, is_max, value, by_volume});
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

/* A study that counts by volume cannot use a solvent of unknown density. */
static bool leave_out_without_density(const mx_candidates *list, const bool *bounded) {
    const mx_loader *loader = list->loader;
    mx_place place = mx_node_get(loader->root, "solvents")->place;
    const char *first = NULL;
    int count = 0;
    for (int i = 0; i < list->count; i++) {
        const mx_solvent *solvent = &loader->study->solvents[i];
        if (list->fates[i] != MX_KEPT || solvent->density > 0)
            continue;
        if (solvent->required || bounded[i])
            return mx_loader_refuse(
                loader, place,
                "the study counts by volume, but the density of '%s' is not known; give it in a "
                "column `density` of the solvent table",
                solvent->compound.name);
        list->fates[i] = MX_WITHOUT_VALUE;
        first = count++ ? first : solvent->compound.name;
    }
    if (count > 0)
        mx_warn_at(loader->warnings, place,
                   "the study counts by volume, so %d solvent%s of unknown density %s left out: %s%s", count,
                   count > 1 ? "s" : "", count > 1 ? "are" : "is", first, count > 1 ? "; ..." : "");
    return true;
}

bool mx_read_bounds(const mx_candidates *list) {
    const mx_node *bounds = mx_node_get(list->loader->root, "bounds");
    if (bounds && bounds->kind != MX_NODE_MAP)
        return mx_loader_refuse(list->loader, bounds->place,
                                "bounds takes solvents' names, as in {water: {min: 0.1, max: 0.5}}");
    bool valid = true, *bounded = mx_allocate((size_t)list->count, sizeof *bounded);
    for (const mx_node *entry = bounds ? bounds->first : NULL; valid && entry; entry = entry->next)
        valid = read_bound(list, entry, bounded);
    list->loader->study->uses_volumes = mx_study_needs_densities(list->loader->study);
    valid = valid && (!list->loader->study->uses_volumes || leave_out_without_density(list, bounded));
    free(bounded);
    return valid;
}
