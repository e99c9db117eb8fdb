#include "chemistry/parameters.h"

#include <stdlib.h>
#include <string.h>

#include "data/tables.h"

static const mx_subgroup_row *subgroup_row(mx_model model, int number) {
    const mx_model_tables *tables = mx_tables_of(model);
    for (size_t i = 0; i < tables->subgroup_count; i++)
        if (tables->subgroups[i].subgroup.number == number)
            return &tables->subgroups[i];
    return NULL;
}

const char *mx_parameters_formula(mx_model model, int number) {
    const mx_subgroup_row *row = subgroup_row(model, number);
    return row ? row->formula : NULL;
}

const mx_subgroup *mx_parameters_subgroup_at(mx_model model, int index) {
    const mx_model_tables *tables = mx_tables_of(model);
    return index >= 0 && (size_t)index < tables->subgroup_count ? &tables->subgroups[index].subgroup : NULL;
}

static const mx_main_group_row *main_group_row(const mx_model_tables *tables, int number) {
    for (size_t i = 0; i < tables->main_group_count; i++)
        if (tables->main_groups[i].number == number)
            return &tables->main_groups[i];
    return NULL;
}

const char *mx_parameters_main_group_name(mx_model model, int number) {
    const mx_main_group_row *row = main_group_row(mx_tables_of(model), number);
    return row ? row->name : NULL;
}

static int compare_pairs(const void *left, const void *right) {
    const mx_pair_row *a = left, *b = right;
    if (a->low != b->low)
        return a->low < b->low ? -1 : 1;
    return (a->high > b->high) - (a->high < b->high);
}

static bool find_published(const mx_model_tables *tables, int from, int to, mx_interaction *interaction) {
    mx_pair_row key = {.low = from < to ? from : to, .high = from < to ? to : from};
    const mx_pair_row *pair = bsearch(&key, tables->pairs, tables->pair_count, sizeof key, compare_pairs);
    if (!pair)
        return false;
    const double *terms = from < to ? pair->low_to_high : pair->high_to_low;
    *interaction = (mx_interaction){from, to, terms[0], terms[1], terms[2], false};
    return true;
}

static bool find_complete(const mx_model_tables *tables, int from, int to, mx_interaction *interaction) {
    const mx_main_group_row *row = main_group_row(tables, from), *column = main_group_row(tables, to);
    if (!row || !column || from == to)
        return false;
    size_t cell = (size_t)(row - tables->main_groups) * tables->main_group_count +
                  (size_t)(column - tables->main_groups);
    const double *terms = &tables->complete[cell * tables->complete_terms];
    bool predicted = !find_published(tables, from, to, interaction);
    *interaction =
        (mx_interaction){from, to, terms[0], tables->complete_terms > 1 ? terms[1] : 0, 0, predicted};
    return true;
}

bool mx_parameters_interaction(mx_model model, int from, int to, mx_interaction *interaction) {
    return model == mx_model_base(model) ? find_published(mx_tables_of(model), from, to, interaction)
                                         : find_complete(mx_tables_of(model), from, to, interaction);
}

mx_model mx_parameters_complete_model(mx_model model) {
    return model == MX_MODEL_UNIFAC     ? MX_MODEL_UNIFAC2
           : model == MX_MODEL_DORTMUND ? MX_MODEL_DORTMUND2
                                        : model;
}

const char *mx_parameters_name(mx_model model) {
    return mx_model_names[model == MX_MODEL_FITTED ? MX_MODEL_UNIFAC2 : model];
}

mx_formula mx_parameters_sum_formula(mx_model model, const mx_compound *compound) {
    mx_formula formula = {{0}};
    for (int i = 0; i < compound->group_count; i++) {
        const mx_group *group = &compound->groups[i];
        mx_formula_add(&formula, mx_parameters_formula(model, group->subgroup.number), group->count);
    }
    return formula;
}

bool mx_parameters_match_formula(mx_model model, const mx_compound *compound, const char *formula,
                                 mx_error *why) {
    mx_formula sum = mx_parameters_sum_formula(model, compound), wanted = {{0}};
    mx_formula_text written = mx_formula_write(&sum);
    if (mx_formula_add(&wanted, formula, 1) && strcmp(written.text, mx_formula_write(&wanted).text) == 0)
        return true;
    mx_fail(why, MX_BAD_INPUT, "its groups add up to %s, not %s", written.text, formula);
    return false;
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
    /* From the atom counts, so that the order in which groups were written changes no bit. */
    mx_formula formula = mx_parameters_sum_formula(model, compound);
    compound->molar_mass = mx_formula_molar_mass(&formula);
    return true;
}
