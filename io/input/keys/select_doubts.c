#include "io/input/keys/select_doubts.h"

#include <math.h>

/* How many times beyond every solvent's value a bare bound looks like one in another unit. */
#define FAR_IN_KELVIN 1.25
#define FAR 10

static bool is_far(double bound, double lowest, double highest, const char *unit) {
    double factor = FAR;
    if (bound == 0)
        return false;
    if (mx_property_convert(unit, "K", &bound) && mx_property_convert(unit, "K", &lowest) &&
        mx_property_convert(unit, "K", &highest))
        factor = FAR_IN_KELVIN;
    return lowest >= 0 && highest > 0 && (bound * factor < lowest || bound > highest * factor);
}

void mx_select_doubt_bounds(const mx_candidates *list, const mx_property_source *source, int property,
                            const mx_node *entry, const double *range) {
    const mx_node *bounds[] = {mx_node_get(entry, "min"), mx_node_get(entry, "max")};
    const char *unit = source->label.unit, *gap = *unit ? " " : "";
    double lowest = INFINITY, highest = -INFINITY;
    for (int i = 0; i < list->count; i++) {
        double value =
            list->fates[i] == MX_KEPT ? list->loader->study->solvents[i].properties[property] : NAN;
        lowest = fmin(lowest, value);
        highest = fmax(highest, value);
    }
    for (int side = 0; side < 2 && !mx_property_is_graded(source->kind); side++) {
        const char *own = mx_value_unit_text(bounds[side]), *other = mx_value_unit_text(bounds[!side]);
        double one = 1;
        if (!own || *own)
            continue;
        if (other && mx_property_convert(other, unit, &one) && one != 1)
            mx_warn_at(list->loader->warnings, bounds[side]->place,
                       "%s: %s has no unit, so it is %g %s, although %s is in %s", entry->key,
                       bounds[side]->key, range[side], unit, bounds[!side]->key, other);
        else if (is_far(range[side], lowest, highest, unit))
            mx_warn_at(list->loader->warnings, bounds[side]->place,
                       "%s: %s has no unit, so it is %g%s%s, but the solvents lie between %g and %g%s%s",
                       entry->key, bounds[side]->key, range[side], gap, unit, lowest, highest, gap, unit);
    }
}

void mx_select_doubt_mean(const mx_loader *loader, const mx_property_source *source, const mx_node *entry) {
    if (source->kind == MX_PROPERTY_FLASH_POINT || mx_unit_find(&mx_units_temperature, source->label.unit))
        mx_warn_at(loader->warnings, entry->place,
                   "the mean of the solvents' %s is not the blend's, which can lie below them all; `select` "
                   "limits each solvent's instead",
                   entry->key);
}
