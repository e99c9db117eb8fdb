#include "chemistry/assign.h"

#include <stdlib.h>
#include <string.h>

#include "chemistry/assign_cover.h"
#include "chemistry/parameters.h"
#include "chemistry/smiles.h"
#include "core/base/memory.h"
#include "data/patterns.h"

enum { MAX_NAMED = 12 }; /* parts or atoms in a message */

/* These two keep what they find at the first use. A test checks that every rule is sound. */
static const mx_pattern *pattern_of(int rule) {
    static mx_pattern *compiled[MX_MAX_RULES];
    if (!compiled[rule])
        compiled[rule] = mx_pattern_compile(mx_group_rules[rule].pattern);
    return compiled[rule];
}

/* NULL if the rule is not one of the model's. */
static const mx_subgroup *subgroup_of(int rule, mx_model model) {
    static const mx_subgroup *known[2][MX_MAX_RULES];
    bool original = mx_model_base(model) == MX_MODEL_UNIFAC;
    const char *name = original ? mx_group_rules[rule].unifac : mx_group_rules[rule].dortmund;
    mx_error unused;
    if (name && !known[original][rule])
        mx_parameters_find_subgroup(model, name, &known[original][rule], &unused);
    return known[original][rule];
}

typedef struct {
    const mx_molecule *molecule;
    int rule, count, capacity;
    mx_match *items;
} match_list;

static bool keep_match(const int *atoms, int count, void *context) {
    match_list *list = context;
    for (int i = 0; i < count; i++)
        if (list->molecule->atoms[atoms[i]].charge || list->molecule->atoms[atoms[i]].radical)
            return false;
    if (list->count == list->capacity)
        list->items = mx_reallocate(list->items, (size_t)(list->capacity *= 2), sizeof *list->items);
    mx_match *match = &list->items[list->count++];
    *match = (mx_match){.rule = list->rule, .count = count};
    memcpy(match->atoms, atoms, (size_t)count * sizeof *atoms);
    return false;
}

static bool find_cover(const mx_molecule *molecule, mx_model model, mx_cover *cover) {
    match_list list = {.molecule = molecule, .capacity = molecule->atom_count};
    list.items = mx_allocate((size_t)list.capacity, sizeof *list.items);
    for (; list.rule < mx_group_rule_count; list.rule++)
        if (subgroup_of(list.rule, model))
            for (int atom = 0; atom < molecule->atom_count; atom++)
                mx_pattern_match(pattern_of(list.rule), molecule, atom, keep_match, &list);
    bool found = mx_cover_find(molecule->atom_count, list.items, list.count, cover);
    free(list.items);
    return found;
}

/* Takes the text. */
static mx_code refuse(const mx_molecule *molecule, char *text, mx_error *error) {
    mx_code code = mx_smiles_refuse(molecule->smiles, text, error);
    free(text);
    return code;
}

static void append_charge(char **text, int charge) {
    if (charge)
        mx_append(text, "(%.0d%c)", abs(charge) > 1 ? abs(charge) : 0, charge > 0 ? '+' : '-');
}

mx_code mx_assign_check_species(const mx_molecule *molecule, mx_error *error) {
    int part_of_atom[MX_MAX_ATOMS], charges[MX_MAX_ATOMS] = {0};
    int part_count = mx_molecule_parts(molecule, part_of_atom);
    for (int i = 0; i < molecule->atom_count; i++)
        charges[part_of_atom[i]] += molecule->atoms[i].charge;
    bool ionic = false;
    for (int part = 0; part < part_count; part++)
        ionic = ionic || charges[part];
    if (part_count == 1 && !ionic)
        return MX_OK;

    char *text = mx_format("is %s ", part_count == 1 ? "an ion,"
                                     : ionic         ? "a salt of"
                                                     : "a mixture or salt of");
    for (int part = 0; part < part_count && part < MAX_NAMED; part++) {
        char formula[MX_FORMULA_CAPACITY];
        mx_molecule_formula(molecule, part_of_atom, part, formula);
        mx_append(&text, "%s%s", part == 0 ? "" : part + 1 < part_count ? ", " : " and ", formula);
        append_charge(&text, charges[part]);
    }
    mx_append(&text, "%s; give one neutral molecule", part_count > MAX_NAMED ? " and more" : "");
    return refuse(molecule, text, error);
}

static mx_code refuse_left_over(const mx_molecule *molecule, mx_model model, const mx_cover *cover,
                                mx_error *error) {
    char *text = mx_format("has atoms left over that no %s group covers:", mx_parameters_name(model));
    for (int i = 0, named = 0; i < molecule->atom_count && named < MAX_NAMED; i++) {
        const mx_atom *atom = &molecule->atoms[i];
        if (!cover->left_over[i])
            continue;
        mx_append(&text, "%s %s%s%s%.0d", named ? "," : "", atom->aromatic ? "aromatic " : "",
                  mx_element_symbol(atom->element), atom->hydrogens ? "H" : "",
                  atom->hydrogens > 1 ? atom->hydrogens : 0);
        append_charge(&text, atom->charge);
        mx_append(&text, "%s at %s%d", atom->radical ? " radical" : "", named++ ? "" : "character ",
                  atom->position);
    }
    if (cover->left_over_count > MAX_NAMED)
        mx_append(&text, " and %d more", cover->left_over_count - MAX_NAMED);
    return refuse(molecule, text, error);
}

mx_code mx_assign_groups(const mx_molecule *molecule, mx_model model, mx_compound *compound,
                         mx_error *error) {
    mx_code code = mx_assign_check_species(molecule, error);
    if (code != MX_OK)
        return code;
    mx_cover cover;
    if (!find_cover(molecule, model, &cover))
        return mx_smiles_refuse(molecule->smiles, "has too many overlapping groups to choose among", error);
    if (cover.left_over_count > 0)
        return refuse_left_over(molecule, model, &cover, error);

    mx_compound found = {0};
    for (int rule = 0; rule < mx_group_rule_count; rule++) {
        int count = cover.uses[rule] * (1 + mx_group_rules[rule].extra_copies);
        if (count > 0 && !mx_parameters_add_group(model, subgroup_of(rule, model), count, &found))
            return refuse(molecule, mx_format("has more than %d kinds of group", MX_MAX_COMPOUND_GROUPS),
                          error);
    }
    memcpy(found.name, compound->name, sizeof found.name);
    *compound = found;
    return MX_OK;
}

mx_code mx_assign_smiles(const char *smiles, mx_model model, mx_compound *compound, mx_error *error) {
    mx_molecule molecule;
    mx_code code = mx_smiles_read(smiles, &molecule, error);
    return code == MX_OK ? mx_assign_groups(&molecule, model, compound, error) : code;
}
