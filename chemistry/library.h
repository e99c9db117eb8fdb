/* The built-in library of solvents. Its groups are model-assigned. Pointers are to a static table. */
#ifndef MX_CHEMISTRY_LIBRARY_H
#define MX_CHEMISTRY_LIBRARY_H

#include "core/error.h"
#include "core/study.h"
#include "core/suggest.h"
#include "data/solvents.h"

/* Every solvent in turn, for index = 0, 1, ...; then NULL. Its groups[model] may be NULL. */
const mx_library_solvent *mx_library_at(int index);

/* By name, synonym or CAS number, ignoring case, spaces and hyphens. NULL if there is none. */
const mx_library_solvent *mx_library_find(const char *name);

/* Whether the pattern is its formula or SMILES, or part of its name, a synonym or its CAS number. */
bool mx_library_matches(const mx_library_solvent *solvent, const char *pattern);

/* Offers every name and synonym. */
void mx_library_suggest(mx_suggestions *suggestions);

/* Finds the solvent and fills the compound, named as the caller spelt it. MX_BAD_INPUT if the name is unknown
 * (the message makes suggestions) or the model cannot describe the solvent. The caller adds file and line. */
mx_code mx_library_compound(const char *name, mx_model model, mx_compound *compound, mx_error *error);

#endif
