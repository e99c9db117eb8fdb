/* Elemental formulas of groups and compounds. */
#ifndef MX_CHEMISTRY_FORMULA_H
#define MX_CHEMISTRY_FORMULA_H

#include <stdbool.h>

enum { MX_ELEMENT_COUNT = 12 }; /* those that occur in a UNIFAC subgroup */

/* Counts may be halves, where two groups share an atom. */
typedef struct {
    double atoms[MX_ELEMENT_COUNT];
} mx_formula;

/* Adds `times` copies of a formula such as "CHCl3" or "C1.5H3O". False if the text is not one. */
bool mx_formula_add(mx_formula *formula, const char *text, int times);

/* 0 for an element that no subgroup holds. */
double mx_formula_count(const mx_formula *formula, const char *symbol);

typedef struct {
    char text[MX_ELEMENT_COUNT * 16];
} mx_formula_text;

/* In Hill order: "CHCl3". */
mx_formula_text mx_formula_write(const mx_formula *formula);

/* g/mol, from the conventional atomic weights. */
double mx_formula_molar_mass(const mx_formula *formula);

#endif
