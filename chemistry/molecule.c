#include "chemistry/molecule.h"

#include <stdio.h>
#include <string.h>

#include "core/base/memory.h"

static const char *const symbols[] = {
    "",   "H",  "He", "Li", "Be", "B",  "C",  "N",  "O",  "F",  "Ne", "Na", "Mg", "Al", "Si", "P",  "S",
    "Cl", "Ar", "K",  "Ca", "Sc", "Ti", "V",  "Cr", "Mn", "Fe", "Co", "Ni", "Cu", "Zn", "Ga", "Ge", "As",
    "Se", "Br", "Kr", "Rb", "Sr", "Y",  "Zr", "Nb", "Mo", "Tc", "Ru", "Rh", "Pd", "Ag", "Cd", "In", "Sn",
    "Sb", "Te", "I",  "Xe", "Cs", "Ba", "La", "Ce", "Pr", "Nd", "Pm", "Sm", "Eu", "Gd", "Tb", "Dy", "Ho",
    "Er", "Tm", "Yb", "Lu", "Hf", "Ta", "W",  "Re", "Os", "Ir", "Pt", "Au", "Hg", "Tl", "Pb", "Bi", "Po",
    "At", "Rn", "Fr", "Ra", "Ac", "Th", "Pa", "U",  "Np", "Pu", "Am", "Cm", "Bk", "Cf", "Es", "Fm", "Md",
    "No", "Lr", "Rf", "Db", "Sg", "Bh", "Hs", "Mt", "Ds", "Rg", "Cn", "Nh", "Fl", "Mc", "Lv", "Ts", "Og"};
enum { ELEMENT_END = MX_COUNT_OF(symbols), NEON = 10 };

/* Of H; B to F; Si to Cl; As to Br; Te and I. */
static const int outer_electrons[ELEMENT_END] = {[1] = 1, [5] = 3, 4,        5, 6, 7,        [14] = 4, 5,
                                                 6,       7,       [33] = 5, 6, 7, [52] = 6, 7};

int mx_element_find(const char *symbol, size_t length) {
    for (int element = 1; element < ELEMENT_END; element++)
        if (strncmp(symbols[element], symbol, length) == 0 && strlen(symbols[element]) == length)
            return element;
    return 0;
}

const char *mx_element_symbol(int element) {
    return symbols[element];
}

int mx_atom_valence(const mx_atom *atom) {
    int valence = atom->hydrogens;
    for (int i = 0; i < atom->degree; i++)
        valence += atom->bonds[i].order;
    return valence;
}

int mx_atom_free_valence(const mx_atom *atom) {
    if (!outer_electrons[atom->element])
        return 0;
    int electrons = outer_electrons[atom->element] - atom->charge, used = mx_atom_valence(atom);
    int shell = atom->element == MX_HYDROGEN ? 2 : 8;
    int lowest = 2 * electrons <= shell ? electrons : shell - electrons;
    /* Nitro groups and N-oxides are often written with five bonds to three neighbours. */
    bool expands = atom->element > NEON ||
                   (atom->element == MX_NITROGEN && !atom->charge && atom->degree + atom->hydrogens <= 3);
    for (int valence = lowest; valence <= (expands ? electrons : lowest); valence += 2)
        if (valence >= used)
            return valence - used;
    return -1;
}

const mx_bond *mx_molecule_bond(const mx_molecule *molecule, int from, int to) {
    const mx_atom *atom = &molecule->atoms[from];
    for (int i = 0; i < atom->degree; i++)
        if (atom->bonds[i].to == to)
            return &atom->bonds[i];
    return NULL;
}

static mx_bond *existing_bond(mx_molecule *molecule, int from, int to) {
    mx_bond *bond = molecule->atoms[from].bonds;
    while (bond->to != to)
        bond++;
    return bond;
}

void mx_molecule_set_order(mx_molecule *molecule, int from, int to, int order) {
    existing_bond(molecule, from, to)->order = existing_bond(molecule, to, from)->order = order;
}

/* Depth-first search for bridges. Returns the least depth that the atom's subtree has a bond to. */
static int mark_rings(mx_molecule *molecule, int index, int parent, int *depth) {
    mx_atom *atom = &molecule->atoms[index];
    int least = depth[index] = parent < 0 ? 1 : depth[parent] + 1;
    for (int i = 0; i < atom->degree; i++) {
        int next = atom->bonds[i].to;
        if (next == parent)
            continue;
        int reach = depth[next] ? depth[next] : mark_rings(molecule, next, index, depth);
        if (reach <= depth[index]) {
            atom->bonds[i].in_ring = existing_bond(molecule, next, index)->in_ring = true;
            atom->in_ring = molecule->atoms[next].in_ring = true;
        }
        if (reach < least)
            least = reach;
    }
    return least;
}

void mx_molecule_find_rings(mx_molecule *molecule) {
    int depth[MX_MAX_ATOMS] = {0};
    for (int i = 0; i < molecule->atom_count; i++)
        if (!depth[i])
            mark_rings(molecule, i, -1, depth);
}

static void mark_part(const mx_molecule *molecule, int index, int part, int *part_of_atom) {
    const mx_atom *atom = &molecule->atoms[index];
    part_of_atom[index] = part;
    for (int i = 0; i < atom->degree; i++)
        if (part_of_atom[atom->bonds[i].to] < 0)
            mark_part(molecule, atom->bonds[i].to, part, part_of_atom);
}

int mx_molecule_parts(const mx_molecule *molecule, int part_of_atom[MX_MAX_ATOMS]) {
    int count = 0;
    for (int i = 0; i < molecule->atom_count; i++)
        part_of_atom[i] = -1;
    for (int i = 0; i < molecule->atom_count; i++)
        if (part_of_atom[i] < 0)
            mark_part(molecule, i, count++, part_of_atom);
    return count;
}

/* The next in Hill order of the elements that are still counted; 0 if none is. */
static int next_element(const int *counts, bool organic) {
    if (organic && (counts[MX_CARBON] || counts[MX_HYDROGEN]))
        return counts[MX_CARBON] ? MX_CARBON : MX_HYDROGEN;
    int next = 0;
    for (int element = 1; element < ELEMENT_END; element++)
        if (counts[element] && (!next || strcmp(symbols[element], symbols[next]) < 0))
            next = element;
    return next;
}

void mx_molecule_formula(const mx_molecule *molecule, const int *part_of_atom, int part,
                         char formula[MX_FORMULA_CAPACITY]) {
    int counts[ELEMENT_END] = {0};
    for (int i = 0; i < molecule->atom_count; i++)
        if (!part_of_atom || part_of_atom[i] == part) {
            counts[molecule->atoms[i].element]++;
            counts[MX_HYDROGEN] += molecule->atoms[i].hydrogens;
        }
    bool organic = counts[MX_CARBON] > 0;
    formula[0] = '\0';
    for (int element = 0; (element = next_element(counts, organic)); counts[element] = 0) {
        size_t used = strlen(formula);
        snprintf(formula + used, MX_FORMULA_CAPACITY - used, "%s%.0d", symbols[element],
                 counts[element] > 1 ? counts[element] : 0);
    }
}
