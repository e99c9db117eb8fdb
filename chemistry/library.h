/* The built-in library of solvents. Its groups are model-assigned. Pointers are to a static table. */
#ifndef MX_CHEMISTRY_LIBRARY_H
#define MX_CHEMISTRY_LIBRARY_H

#include "core/base/error.h"
#include "core/base/suggest.h"
#include "core/study.h"
#include "data/solvents.h"

/* Every solvent in turn, for index = 0, 1, ...; then NULL. */
const mx_library_solvent *mx_library_at(int index);

/* "CH3:2 CH:1 OH:1", or NULL if the model cannot describe the solvent. */
const char *mx_library_groups(const mx_library_solvent *solvent, mx_model model);

/* "highly hazardous"; NULL if unranked. */
const char *mx_chem21_name(mx_chem21 ranking);

/* By one whole name, synonym or CAS number, ignoring case, spaces, hyphens and brackets. NULL if there is
 * none. */
const mx_library_solvent *mx_library_find(const char *name);

/* By a row of a published list: a name, "Name (ABBR)", "ABBR [name]" or "a / b", with a CAS number, which may
 * be NULL or empty, as the fall-back. With a solvent, the note is empty or a warning. With NULL, it says why
 * there is none. The caller adds the file and line. A NULL note spares the slow search for suggestions. */
const mx_library_solvent *mx_library_identify(const char *name, const char *cas, mx_error *note);

/* Whether the text has the form of a CAS number. The check digit may be wrong. */
bool mx_library_is_cas(const char *text);

/* Whether the pattern is its formula or SMILES, or part of its name, a synonym or its CAS number. */
bool mx_library_matches(const mx_library_solvent *solvent, const char *pattern);

/* Offers every name and synonym. */
void mx_library_suggest(mx_suggestions *suggestions);

/* Sets the compound's groups and molar mass, and keeps its name. MX_BAD_INPUT if the model cannot describe
 * the solvent. The caller adds the file and line. */
mx_code mx_library_describe(const mx_library_solvent *solvent, mx_model model, mx_compound *compound,
                            mx_error *error);

/* Identifies and describes the solvent, named as the caller spelt it. Any warning is dropped. */
mx_code mx_library_compound(const char *name, mx_model model, mx_compound *compound, mx_error *error);

#endif
