#include "core/limits.h"

#include <math.h>

#include "core/base/memory.h"
#include "core/rules.h"

#define TYPICAL_MOLAR_MASS 100.0
#define TRACE_FRACTION 1e-3 /* the tolerance on a smaller mass fraction shrinks with it */

bool mx_limit_applies(const mx_mean_limit *limit, int size, const int *solvents) {
    bool applies = limit->solvent < 0;
    for (int i = 0; i < size; i++)
        applies = applies || solvents[i] == limit->solvent;
    return applies;
}

double mx_limit_term(const mx_study *study, const mx_mean_limit *limit, int solvent) {
    return limit->solvent >= 0 ? solvent == limit->solvent
                               : study->solvents[solvent].properties[limit->property];
}

double mx_limit_scale(const mx_study *study, const mx_mean_limit *limit) {
    if (limit->value != 0)
        return limit->solvent >= 0 ? fmin(limit->value / TRACE_FRACTION, 1) : fabs(limit->value);
    double least = INFINITY;
    for (int i = 0; i < study->solvent_count; i++) {
        double term = fabs(mx_limit_term(study, limit, i));
        least = term > 0 && term < least ? term : least;
    }
    return isfinite(least) ? least : 1;
}

/* Positive on the side that the limit allows. */
static double margin(const mx_study *study, const mx_mean_limit *limit, double mean) {
    return (limit->is_max ? limit->value - mean : mean - limit->value) / mx_limit_scale(study, limit);
}

double mx_limit_coefficient(const mx_study *study, const mx_mean_limit *limit, int solvent) {
    return mx_solvent_measure(&study->solvents[solvent], limit->by_volume) / TYPICAL_MOLAR_MASS *
           margin(study, limit, mx_limit_term(study, limit, solvent));
}

double mx_limit_mean(const mx_study *study, const mx_mean_limit *limit, int size, const int *solvents,
                     const double *blend) {
    double sum = 0, total = 0;
    for (int i = 0; i < size; i++) {
        double mass = blend[i] * mx_solvent_measure(&study->solvents[solvents[i]], limit->by_volume);
        sum += mass * mx_limit_term(study, limit, solvents[i]);
        total += mass;
    }
    return sum / total;
}

double mx_limit_excess(const mx_study *study, const mx_mean_limit *limit, int size, const int *solvents,
                       const double *blend) {
    return -margin(study, limit, mx_limit_mean(study, limit, size, solvents, blend));
}

/* UNIFAC sees only a compound's volume and its area in each main group, and any correction. */
static bool look_alike(const mx_compound *a, const mx_compound *b) {
    const double rounding = 1e-12;
    if (fabs(a->molar_mass - b->molar_mass) > rounding * a->molar_mass ||
        !mx_compound_corrections_agree(a, b))
        return false;
    double differences[MX_MAX_MAIN_GROUP + 1] = {0}; /* in area by main group, and in volume at 0 */
    for (int i = 0; i < a->group_count + b->group_count; i++) {
        const mx_group *group = i < a->group_count ? &a->groups[i] : &b->groups[i - a->group_count];
        int count = i < a->group_count ? group->count : -group->count;
        differences[0] += count * group->subgroup.volume;
        differences[group->subgroup.main_group] += count * group->subgroup.area;
    }
    for (int i = 0; i <= MX_MAX_MAIN_GROUP; i++)
        if (fabs(differences[i]) > rounding)
            return false;
    return true;
}

bool mx_study_cannot_tell(const mx_study *study, int a, int b) {
    const mx_solvent *first = &study->solvents[a], *second = &study->solvents[b];
    bool alike = look_alike(&first->compound, &second->compound) && first->required == second->required &&
                 mx_rules_treat_alike(first, second) && first->min_blend == second->min_blend &&
                 first->max_blend == second->max_blend &&
                 (!study->uses_volumes || first->density == second->density);
    for (int i = 0; alike && i < study->limit_count; i++)
        alike = mx_limit_term(study, &study->limits[i], a) == mx_limit_term(study, &study->limits[i], b);
    return alike;
}

char *mx_limit_name(const mx_study *study, const mx_mean_limit *limit) {
    const char *side = limit->is_max ? "max" : "min";
    if (limit->solvent >= 0)
        return mx_format("bounds.%s.%s", study->solvents[limit->solvent].compound.name, side);
    return mx_format("limits.%s.%s", study->properties[limit->property].name, side);
}
