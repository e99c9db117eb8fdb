#include "nlp/bounds/family/members.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/rules.h"

/* What the margin assumes of each constant: its relative width, and a size at which nothing underflows. */
#define WIDEST_CONSTANT 0x1p-41
#define SMALLEST_CONSTANT 1e-100
#define LARGEST_CONSTANT 1e100

static const mx_compound_constants *constants_of(const mx_members *members, int solvent) {
    return mx_enclosure_compound(members->table, 1 + solvent);
}

static bool meets(const mx_compound_constants *from, const mx_compound_constants *to) {
    for (int g = 0; g < to->main_group_count; g++)
        if (!from->has_contact[to->main_groups[g]])
            return false;
    return true;
}

static bool is_named(const mx_study *study, int solvent) {
    const mx_solvent *entry = &study->solvents[solvent];
    bool named = entry->required || entry->min_blend > 0 || entry->max_blend < 1;
    for (int k = 0; k < study->limit_count; k++)
        named |= study->limits[k].solvent == solvent;
    return named;
}

static bool are_twins(const mx_study *study, int first, int second) {
    const mx_solvent *a = &study->solvents[first], *b = &study->solvents[second];
    bool same = mx_compound_groups_agree(&a->compound, &b->compound) &&
                mx_compound_corrections_agree(&a->compound, &b->compound) &&
                a->compound.molar_mass == b->compound.molar_mass &&
                (!study->uses_volumes || a->density == b->density) && mx_rules_treat_alike(a, b);
    for (int k = 0; same && k < study->limit_count; k++)
        same = study->limits[k].solvent >= 0 ||
               a->properties[study->limits[k].property] == b->properties[study->limits[k].property];
    return same && !is_named(study, first) && !is_named(study, second);
}

static void list_members(mx_members *members) {
    const mx_compound_constants *solute = constants_of(members, -1);
    for (int solvent = 0; solvent < members->study->solvent_count; solvent++) {
        const mx_compound_constants *own = constants_of(members, solvent);
        if (!meets(solute, solute) || !meets(own, own) || !meets(own, solute) || !meets(solute, own))
            continue;
        int m = 0;
        while (m < members->count && !are_twins(members->study, members->items[m].solvents[0], solvent))
            m++;
        members->count += m == members->count;
        memcpy(members->items[m].rule_sets, members->study->solvents[solvent].rule_sets,
               sizeof members->items[m].rule_sets);
        if (members->items[m].copies < MX_MAX_SIZE)
            members->items[m].solvents[members->items[m].copies++] = solvent;
    }
    members->items[members->count].solvents[0] = -1;
}

/* Returns the published numbers of the groups that occur. */
static void number_groups(mx_members *members, int *published) {
    for (int m = members->count; m >= 0; m--) {
        mx_member *member = &members->items[m];
        const mx_compound_constants *own = constants_of(members, member->solvents[0]);
        for (int g = 0; g < own->main_group_count; g++) {
            int k = 0;
            while (k < members->group_count && published[k] != own->main_groups[g])
                k++;
            members->group_count += k == members->group_count;
            published[k] = own->main_groups[g];
            member->has |= mx_group_set_of(k);
        }
    }
}

/* A group may have no area, and its enclosure is then the floor of the rounding. */
static double narrow(mx_interval constant, bool may_vanish, bool *sound) {
    if (may_vanish && constant.lo <= 0 && constant.hi < 1024 * MX_ROUNDING_FLOOR)
        return 0;
    *sound &= constant.lo > SMALLEST_CONSTANT && constant.hi < LARGEST_CONSTANT &&
              mx_interval_width(constant) <= WIDEST_CONSTANT * constant.lo;
    return mx_interval_middle(constant);
}

static bool fill_forms(const mx_members *members, const int *published, mx_member *member) {
    const mx_compound_constants *own = constants_of(members, member->solvents[0]);
    double *forms = member->forms = mx_allocate((size_t)members->form_count, sizeof *forms);
    bool sound = true;
    forms[MX_FORM_MOLES] = 1;
    forms[MX_FORM_AREA] = narrow(own->area, false, &sound);
    forms[MX_FORM_FREE_VOLUME] = narrow(own->free_volume, false, &sound);
    forms[MX_FORM_VOLUME] = narrow(own->volume, false, &sound);
    for (int k = 0; k < members->group_count; k++) {
        bool known = own->has_contact[published[k]];
        member->clashes |= (mx_group_set)!known << k;
        forms[mx_form_contact(k)] = known ? narrow(own->contact[published[k]], false, &sound) : NAN;
        forms[mx_form_group_area(k)] = narrow(own->group_area[published[k]], true, &sound);
    }
    return sound;
}

bool mx_members_create(mx_members *members, const mx_study *study, const mx_solution_terms *terms) {
    mx_study at_temperature = *study;
    at_temperature.temperature = terms->temperature;
    *members = (mx_members){study, *terms, mx_enclosure_table_create(&at_temperature), .level = NAN};
    members->items = mx_allocate((size_t)study->solvent_count + 1, sizeof *members->items);
    members->saturation = mx_enclose_solid_ln_activity(&study->solid, terms->temperature);
    members->solute_constant = constants_of(members, -1)->constant;
    int published[MX_GROUP_SLOTS];
    list_members(members);
    number_groups(members, published);
    members->form_count = mx_form_contact(members->group_count);
    members->features = mx_allocate((size_t)mx_feature_of(members, 2, 0) * (size_t)(members->count + 1),
                                    sizeof *members->features);
    bool sound = true;
    for (int m = 0; m <= members->count; m++)
        sound &= fill_forms(members, published, &members->items[m]);
    return sound;
}

void mx_members_free(mx_members *members) {
    for (int m = 0; m <= members->count; m++)
        free(members->items[m].forms);
    free(members->items);
    free(members->features);
    mx_enclosure_table_free(members->table);
}

/* Moles of solute for a mole of the solvent, at a level of 1. */
static double basis_of(const mx_members *members, int solvent) {
    const mx_study *study = members->study;
    if (members->terms.basis == MX_BASIS_MOLES)
        return 1;
    return mx_solvent_measure(&study->solvents[solvent], members->terms.basis == MX_BASIS_VOLUME) /
           study->fixed[0].molar_mass;
}

static void place_corner(mx_members *members, int m, double solvent, double solute) {
    const mx_study *study = members->study;
    const double *own = members->items[m].forms, *solid = members->items[members->count].forms;
    double area = solvent * own[MX_FORM_AREA] + solute * solid[MX_FORM_AREA], corner[MX_MAX_FEATURES] = {0};
    solvent /= area;
    solute /= area;
    corner[MX_FEATURE_SOLUTE] = solute;
    if (m < members->count) {
        int index = members->items[m].solvents[0];
        double mass = solvent * study->solvents[index].compound.molar_mass;
        corner[MX_FEATURE_BASIS] = solvent * basis_of(members, index);
        corner[MX_FEATURE_MASS] = mass;
        corner[MX_FEATURE_MILLILITRES] =
            study->uses_volumes ? solvent * mx_solvent_measure(&study->solvents[index], true) : 0;
        corner[MX_FEATURE_NAMED] = is_named(study, index) ? m + 1 : 0;
        for (int k = 0; k < study->property_count; k++)
            corner[MX_FEATURE_FIRST_PROPERTY + k] = mass * study->solvents[index].properties[k];
    }
    for (int form = 0; form < members->form_count; form++) {
        corner[mx_feature_of(members, MX_LIQUID_BLEND, form)] = solvent * own[form];
        corner[mx_feature_of(members, MX_LIQUID_SOLUTION, form)] = solvent * own[form] + solute * solid[form];
    }
    for (int feature = 0; feature < mx_feature_of(members, 2, 0); feature++)
        members->features[(size_t)feature * (size_t)(members->count + 1) + (size_t)m] = corner[feature];
}

void mx_members_place_corners(mx_members *members, double level) {
    members->level = level;
    for (int m = 0; m < members->count; m++)
        place_corner(members, m, 1, level * basis_of(members, members->items[m].solvents[0]));
    place_corner(members, members->count, 0, 1);
}
