/* A molecule as a graph. Hydrogens are counts on the other atoms. */
#ifndef MX_CHEMISTRY_MOLECULE_H
#define MX_CHEMISTRY_MOLECULE_H

#include <stdbool.h>
#include <stddef.h>

enum { MX_MAX_ATOMS = 1000, MX_MAX_BONDS = 8 /* of one atom */, MX_FORMULA_CAPACITY = 768 };

/* Atomic numbers */
enum { MX_HYDROGEN = 1, MX_CARBON = 6, MX_NITROGEN = 7, MX_OXYGEN = 8, MX_SULFUR = 16 };

typedef struct {
    int to;
    int order; /* 1 to 3; 1 within an aromatic ring, once that is perceived */
    bool in_ring;
    bool unstated; /* written without '-', '=' or '#' */
} mx_bond;

typedef struct {
    int element, hydrogens, charge;
    int position; /* of its first character in the text, from 1 */
    bool aromatic, in_ring, radical;
    bool bracketed; /* so its hydrogens are stated */
    int degree;
    mx_bond bonds[MX_MAX_BONDS]; /* each bond is held by both its atoms */
} mx_atom;

typedef struct {
    const char *smiles; /* borrowed, for messages */
    bool has_isotopes;  /* their mass numbers are not kept */
    int atom_count;
    mx_atom atoms[MX_MAX_ATOMS];
} mx_molecule;

/* The atomic number, or 0 if there is no such symbol. */
int mx_element_find(const char *symbol, size_t length);
const char *mx_element_symbol(int element);

/* The sum of its bonds' orders and its hydrogens. */
int mx_atom_valence(const mx_atom *atom);
/* How far that is below the next valence that its element and charge allow; -1 if above them all. Elements
 * without fixed valences, such as metals, give 0. */
int mx_atom_free_valence(const mx_atom *atom);

/* NULL if the atoms are not bonded. */
const mx_bond *mx_molecule_bond(const mx_molecule *molecule, int from, int to);
void mx_molecule_set_order(mx_molecule *molecule, int from, int to, int order);

/* Sets in_ring on atoms and bonds. */
void mx_molecule_find_rings(mx_molecule *molecule);

/* Numbers the unconnected parts from 0, in order of their first atoms, and returns how many there are. */
int mx_molecule_parts(const mx_molecule *molecule, int part_of_atom[MX_MAX_ATOMS]);

/* In Hill order, without charges: of the atoms with part_of_atom == part, or of all if that is NULL. */
void mx_molecule_formula(const mx_molecule *molecule, const int *part_of_atom, int part,
                         char formula[MX_FORMULA_CAPACITY]);

/* Gives the atoms marked aromatic their double bonds, and clears the marks. Returns -1, or an atom that can
 * get none. Needs the rings. */
int mx_molecule_kekulise(mx_molecule *molecule);

/* Marks the aromatic atoms of a Kekulé structure, with the same result for each such structure. */
void mx_molecule_perceive_aromaticity(mx_molecule *molecule);

#endif
