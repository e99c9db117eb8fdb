/* What the prior of a fitted solute knows of its structure. */
#ifndef MX_CHEMISTRY_FITTED_ATOM_COUNTS_H
#define MX_CHEMISTRY_FITTED_ATOM_COUNTS_H

#include "chemistry/molecule.h"
#include "data/fitted.h"

typedef struct {
    int heavy, of_kind[MX_ATOM_KINDS]; /* as mx_atom_kinds */
} mx_atom_counts;

/* First brings the molecule to the conventions of the training set: an inner salt is made neutral where a
 * proton can move, and rings such as a pyridone's are aromatic, as RDKit has them. */
mx_atom_counts mx_atom_counts_take(mx_molecule *molecule);

#endif
