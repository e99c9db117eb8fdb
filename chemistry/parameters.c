#include "chemistry/parameters.h"

#include <stdlib.h>
#include <string.h>

#include "chemistry/formula.h"
#include "data/tables.h"

static const mx_subgroup_row *subgroup_row(mx_model model, int number) {
    const mx_model_tables *tables = &mx_tables[model];
    for (size_t i = 0; i < tables->subgroup_count; i++)
        if (tables->subgroups[i].subgroup.number == number)
            return &tables->subgroups[i];
    return NULL;
}

const mx_subgroup *mx_parameters_subgroup(mx_model model, int number) {
    const mx_subgroup_row *row = subgroup_row(model, number);
    return row ? &row->subgroup : NULL;
}

const char *mx_parameters_formula(mx_model model, int number) {
    const mx_subgroup_row *row = subgroup_row(model, number);
    return row ? row->formula : NULL;
}

const mx_subgroup *mx_parameters_subgroup_at(mx_model model, int index) {
    const mx_model_tables *tables = &mx_tables[model];
    return index >= 0 && (size_t)index < tables->subgroup_count ? &tables->subgroups[index].subgroup : NULL;
}

const char *mx_parameters_main_group_name(mx_model model, int number) {
    const mx_model_tables *tables = &mx_tables[model];
    for (size_t i = 0; i < tables->main_group_count; i++)
        if (tables->main_groups[i].number == number)
            return tables->main_groups[i].name;
    return NULL;
}

static int compare_pairs(const void *left, const void *right) {
    const mx_pair_row *a = left, *b = right;
    if (a->low != b->low)
        return a->low < b->low ? -1 : 1;
    return (a->high > b->high) - (a->high < b->high);
}

bool mx_parameters_interaction(mx_model model, int from, int to, mx_interaction *interaction) {
    const mx_model_tables *tables = &mx_tables[model];
    mx_pair_row key = {.low = from < to ? from : to, .high = from < to ? to : from};
    const mx_pair_row *pair = bsearch(&key, tables->pairs, tables->pair_count, sizeof key, compare_pairs);
    if (!pair)
        return false;
    const double *terms = from < to ? pair->low_to_high : pair->high_to_low;
    *interaction = (mx_interaction){from, to, terms[0], terms[1], terms[2], false};
    return true;
}

/* From the atom counts, so that the order in which groups were written changes no bit. */
static double molar_mass(mx_model model, const mx_compound *compound) {
    mx_formula formula = {{0}};
    for (int i = 0; i < compound->group_count; i++) {
        const mx_group *group = &compound->groups[i];
        mx_formula_add(&formula, mx_parameters_formula(model, group->subgroup.number), group->count);
    }
    return mx_formula_molar_mass(&formula);
}

bool mx_parameters_add_group(mx_model model, const mx_subgroup *subgroup, int count, mx_compound *compound) {
    mx_group *place = compound->groups, *end = place + compound->group_count;
    while (place < end && place->subgroup.number < subgroup->number)
        place++;
    if (place == end || place->subgroup.number != subgroup->number) {
        if (compound->group_count == MX_MAX_COMPOUND_GROUPS)
            return false;
        memmove(place + 1, place, (size_t)(end - place) * sizeof *place);
        *place = (mx_group){*subgroup, 0};
        compound->group_count++;
    }
    place->count += count;
    compound->molar_mass = molar_mass(model, compound);
    return true;
}
