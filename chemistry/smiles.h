/* The SMILES reader. docs/guide/smiles.md states what it takes. */
#ifndef MX_CHEMISTRY_SMILES_H
#define MX_CHEMISTRY_SMILES_H

#include "chemistry/molecule.h"
#include "core/base/error.h"

enum { MX_MAX_SMILES_LENGTH = 10000 };

/* Every spelling of a structure gives the same graph: hydrogens are folded in, aromaticity is perceived
 * afresh, and X+ O- becomes X=O. MX_BAD_INPUT names the character at fault. Salts and mixtures are read. */
mx_code mx_smiles_read(const char *smiles, mx_molecule *molecule, mx_error *error);

/* In Hill order, as "C8H9NO2". Fails only if the text is malformed. */
mx_code mx_smiles_formula(const char *smiles, char formula[MX_FORMULA_CAPACITY], mx_error *error);

/* MX_BAD_INPUT with "the SMILES '...' " before the text; a long SMILES is cut short. The text may be the
 * error's own message. */
mx_code mx_smiles_refuse(const char *smiles, const char *text, mx_error *error);

#endif
