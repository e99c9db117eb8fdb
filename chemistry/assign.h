/* From a SMILES to a model's subgroups. docs/guide/smiles.md gives the rules. */
#ifndef MX_CHEMISTRY_ASSIGN_H
#define MX_CHEMISTRY_ASSIGN_H

#include "chemistry/molecule.h"
#include "core/base/error.h"
#include "core/study.h"

/* MX_BAD_INPUT, with the formulas of the parts, for a salt, a mixture or an ion. */
mx_code mx_assign_check_species(const mx_molecule *molecule, mx_error *error);

/* Sets the compound's groups and molar mass, and keeps its name. MX_BAD_INPUT, with no change, for those too,
 * or if atoms are left over, which the message names. The caller adds file and line. */
mx_code mx_assign_groups(const mx_molecule *molecule, mx_model model, mx_compound *compound, mx_error *error);

/* The same from text, which may also be malformed. */
mx_code mx_assign_smiles(const char *smiles, mx_model model, mx_compound *compound, mx_error *error);

#endif
