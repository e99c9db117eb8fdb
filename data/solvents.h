/* The solvent library, as compiled in. Read it through chemistry/library.h. */
#ifndef MX_DATA_SOLVENTS_H
#define MX_DATA_SOLVENTS_H

#include <stddef.h>

enum { MX_MAX_SYNONYMS = 5 };

typedef struct {
    const char *name, *cas, *formula, *smiles;
    const char *groups[2]; /* "CH3:2 CH:1 OH:1", indexed by mx_model; NULL if the model cannot describe it */
    const char *synonyms[MX_MAX_SYNONYMS + 1]; /* ended by NULL */
} mx_library_solvent;

extern const mx_library_solvent mx_solvent_table[];
extern const size_t mx_solvent_table_count;

#endif
