/* What the model `fitted` was trained to, as compiled in. Read it through chemistry/fitted/prior.h.
 * docs/theory/fitted.md says how it was trained, and data/README.md credits the measurements. */
#ifndef MX_DATA_FITTED_H
#define MX_DATA_FITTED_H

#include <stddef.h>

#include "core/fit.h"

/* A constant, the size, the share of each kind of atom, and whether there is both an acid and an amine. */
enum { MX_ATOM_KINDS = 14, MX_PRIOR_FEATURES = 2 + MX_ATOM_KINDS + 1 };

/* Its feature is (the share of the heavy atoms that match - centre) / scale. */
typedef struct {
    const char *name, *pattern;
    double centre, scale;
} mx_atom_kind;

enum { MX_ACID_ATOM = 3, MX_AMINE_ATOM = 9 };
extern const mx_atom_kind mx_atom_kinds[MX_ATOM_KINDS];

typedef struct {
    const char *name;
    int main_group;      /* of a, v and h */
    const char *solvent; /* of d: its name in the library */
    double own, weights[MX_PRIOR_FEATURES], shared[MX_FIT_FACTORS];
} mx_prior_row;

typedef struct {
    size_t count;
    const mx_prior_row *rows;
    mx_fit_scatter scatter;
} mx_prior_table;

extern const mx_prior_table mx_prior_by_structure, mx_prior_by_mass;

/* The library's solvents in which ten or more solutes were trained on. Ended by NULL. */
extern const char *const mx_trained_solvents[];

/* By main group: the greatest share of a trained solvent's area that it had; 0 if it was seen with fewer
 * than ten solutes. */
extern const double mx_trained_area_shares[MX_MAX_MAIN_GROUP + 1];

#endif
