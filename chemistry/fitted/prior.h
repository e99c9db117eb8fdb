/* A fitted solute before any measurement: what training expects of it, and which solvents that covers. */
#ifndef MX_CHEMISTRY_FITTED_PRIOR_H
#define MX_CHEMISTRY_FITTED_PRIOR_H

#include "chemistry/fitted/atom_counts.h"
#include "data/solvents.h"

typedef struct {
    const mx_prior_table *table;
    double heavy_atoms, features[MX_PRIOR_FEATURES];
    bool is_acid, is_amine;
} mx_prior;

/* The sizes and temperatures that were trained on. */
enum { MX_FEWEST_TRAINED_ATOMS = 4, MX_MOST_TRAINED_ATOMS = 85 };
#define MX_COLDEST_TRAINED 278.15
#define MX_HOTTEST_TRAINED 323.15

mx_prior mx_prior_of_structure(const mx_atom_counts *counts);
mx_prior mx_prior_of_mass(double molar_mass);

/* A new fit with no solvents yet. Gives the solute its one group. */
mx_fit *mx_prior_start_fit(const mx_prior *prior, mx_compound *solute);

/* Sets a solvent's coverage, and adds it to the fit if it was trained on. `known` may be NULL. */
void mx_prior_meet_solvent(const mx_prior *prior, const mx_library_solvent *known, mx_solvent *solvent,
                           mx_fit *fit);

/* Libraries differ in the last bits of exp and log, and a study must read the same on every node. */
double mx_fit_rounded(double value);

#endif
