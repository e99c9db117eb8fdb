#include "chemistry/fitted/atom_counts.h"

#include "chemistry/pattern.h"

enum { NOT_CONJUGATED = -1, LONGEST_CYCLE = 10 };

static void move_protons(mx_molecule *molecule) {
    mx_atom *atoms = molecule->atoms, *end = atoms + molecule->atom_count;
    for (mx_atom *donor = atoms; donor < end; donor++)
        for (mx_atom *base = atoms; base < end && donor->charge > 0 && donor->hydrogens > 0; base++)
            if (base->element == MX_OXYGEN && base->charge < 0) {
                donor->charge--;
                donor->hydrogens--;
                base->charge++;
                base->hydrogens++;
            }
}

/* What an atom gives to a ring. A double bond that leaves the rings for N, O or S takes its electron along.
 */
static int pi_electrons(const mx_molecule *molecule, const mx_atom *atom) {
    int neighbours = atom->degree + atom->hydrogens;
    if (!atom->in_ring || neighbours > 3 || (atom->element == MX_SULFUR && neighbours > 2))
        return NOT_CONJUGATED;
    for (const mx_bond *bond = atom->bonds; bond < atom->bonds + atom->degree; bond++)
        if (bond->order > 1)
            return bond->in_ring || atom->element != MX_CARBON ||
                   molecule->atoms[bond->to].element == MX_CARBON;
    if (atom->aromatic &&
        (atom->element == MX_CARBON || atom->charge > 0 || (atom->element == MX_NITROGEN && neighbours == 2)))
        return 1;
    return atom->element == MX_NITROGEN || atom->element == MX_OXYGEN || atom->element == MX_SULFUR
               ? 2
               : NOT_CONJUGATED;
}

typedef struct {
    mx_molecule *molecule;
    int electrons[MX_MAX_ATOMS], path[LONGEST_CYCLE];
} cycle_search;

/* Extends a path from its lowest atom, and marks each cycle of 4n + 2 electrons that it closes. */
static void mark_cycles(cycle_search *search, int length, int electrons) {
    const mx_atom *last = &search->molecule->atoms[search->path[length - 1]];
    for (const mx_bond *bond = last->bonds; bond < last->bonds + last->degree; bond++) {
        if (bond->to == search->path[0] && length > 4 && electrons > 2 && electrons % 4 == 2)
            for (int i = 0; i < length; i++)
                search->molecule->atoms[search->path[i]].aromatic = true;
        bool usable = length < LONGEST_CYCLE && bond->in_ring && bond->to > search->path[0] &&
                      search->electrons[bond->to] != NOT_CONJUGATED;
        for (int i = 1; i < length; i++)
            usable = usable && search->path[i] != bond->to;
        if (usable) {
            search->path[length] = bond->to;
            mark_cycles(search, length + 1, electrons + search->electrons[bond->to]);
        }
    }
}

static void widen_aromaticity(mx_molecule *molecule) {
    cycle_search search = {.molecule = molecule};
    for (int i = 0; i < molecule->atom_count; i++)
        search.electrons[i] = pi_electrons(molecule, &molecule->atoms[i]);
    for (int i = 0; i < molecule->atom_count; i++) {
        search.path[0] = i;
        if (search.electrons[i] != NOT_CONJUGATED)
            mark_cycles(&search, 1, search.electrons[i]);
    }
}

mx_atom_counts mx_atom_counts_take(mx_molecule *molecule) {
    move_protons(molecule);
    widen_aromaticity(molecule);
    mx_atom_counts counts = {.heavy = molecule->atom_count};
    for (int kind = 0; kind < MX_ATOM_KINDS; kind++) {
        mx_pattern *pattern = mx_pattern_compile(mx_atom_kinds[kind].pattern);
        for (int i = 0; i < molecule->atom_count; i++)
            counts.of_kind[kind] += mx_pattern_match(pattern, molecule, i, NULL, NULL);
        mx_pattern_free(pattern);
    }
    return counts;
}
