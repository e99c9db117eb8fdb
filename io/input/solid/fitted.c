/* What a study under the model `fitted` says of its solute and of its solvents. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "chemistry/assign.h"
#include "chemistry/formula.h"
#include "chemistry/smiles.h"
#include "core/base/memory.h"
#include "io/input/solid/reading.h"

enum { LISTED_NAMES = 6 };

/* Sets the prior, and the molar mass. */
static mx_code read_structure(const char *smiles, mx_molecule *molecule, mx_prior *prior, mx_compound *solute,
                              mx_error *error) {
    char text[MX_FORMULA_CAPACITY];
    mx_formula formula = {{0}};
    if (mx_smiles_read(smiles, molecule, error) != MX_OK)
        return MX_BAD_INPUT;
    if (mx_assign_check_species(molecule, error) != MX_OK)
        return mx_fail(error, MX_BAD_INPUT, "%s: the model fitted was trained on no salts", error->message);
    mx_molecule_formula(molecule, NULL, 0, text);
    if (!mx_formula_add(&formula, text, 1))
        return mx_smiles_refuse(smiles,
                                "has a metal or another element that the model fitted was not trained on; "
                                "salts and complexes are beyond it",
                                error);
    solute->molar_mass = mx_formula_molar_mass(&formula);
    mx_atom_counts counts = mx_atom_counts_take(molecule);
    *prior = mx_prior_of_structure(&counts);
    return MX_OK;
}

/* Without a structure, from the molar mass that is given, or else from that of the groups. */
static bool choose_prior(const mx_loader *loader, const mx_written_compound *written, const char *smiles,
                         double molar_mass, mx_compound *solute) {
    mx_prior *prior = &loader->solid->prior;
    if (*smiles) {
        mx_molecule *molecule = mx_allocate(1, sizeof *molecule);
        mx_code code = read_structure(smiles, molecule, prior, solute, loader->error);
        free(molecule);
        return code == MX_OK || mx_loader_refuse(loader, written->groups_place, "%s: %s", solute->name,
                                                 loader->error->message);
    }
    if (molar_mass > 0)
        solute->molar_mass = molar_mass;
    else if (!*written->groups)
        return mx_loader_refuse(loader, written->place,
                                "%s: the model fitted needs the solute's smiles, or else its molar_mass",
                                solute->name);
    else if (mx_compound_describe(loader, written, solute) != MX_DESCRIBED)
        return false;
    *prior = mx_prior_of_mass(solute->molar_mass);
    return mx_node_find(loader->root, "solute.measured") ||
           mx_loader_refuse(loader, written->place,
                            "%s: a molar mass says too little by itself; give the solute's smiles, or "
                            "solubilities under measured",
                            solute->name);
}

static void warn_of_solute(const mx_loader *loader, const mx_node *node, const mx_written_compound *written) {
    const mx_node *groups = mx_node_get(node, "groups"), *enthalpy = mx_node_get(node, "enthalpy_of_fusion");
    double atoms = loader->solid->prior.heavy_atoms;
    if (groups)
        mx_warn_at(loader->warnings, groups->place, "the model fitted does not use the solute's groups%s",
                   loader->study->solid.fit->smiles ? ""
                                                    : ", but for its molar mass; its smiles would say more");
    if (enthalpy)
        mx_warn_at(loader->warnings, enthalpy->place,
                   "the model fitted does not use enthalpy_of_fusion; measurements at two temperatures set "
                   "the slope");
    if (atoms < MX_FEWEST_TRAINED_ATOMS || atoms > MX_MOST_TRAINED_ATOMS)
        mx_warn_at(
            loader->warnings, written->groups_place,
            "the solute has about %.0f atoms other than hydrogen; the model fitted was trained on %d to %d",
            atoms, MX_FEWEST_TRAINED_ATOMS, MX_MOST_TRAINED_ATOMS);
}

bool mx_read_fitted_solute(const mx_loader *loader, const mx_node *solute, double molar_mass) {
    mx_study *study = loader->study;
    mx_compound *compound = &study->fixed[study->fixed_count++];
    mx_written_compound written;
    bool valid =
        mx_written_compound_read(loader, solute, &written) && mx_compound_name(loader, &written, compound);
    const char *smiles = !*written.smiles && written.known ? written.known->smiles : written.smiles;
    valid = valid && choose_prior(loader, &written, smiles, molar_mass, compound);
    if (valid) {
        study->solid.fit = mx_prior_start_fit(&loader->solid->prior, compound);
        study->solid.fit->smiles = *smiles ? mx_format("%s", smiles) : NULL;
        warn_of_solute(loader, solute, &written);
    }
    mx_written_compound_free(&written);
    return valid;
}

/* A solvent that was measured in gets parameters of its own, and is no longer beyond the fit. */
static void cover_measured_solvents(mx_solid *solid) {
    for (const mx_measurement *point = solid->measurements;
         point < solid->measurements + solid->measurement_count; point++) {
        for (int j = 0; j < point->size && point->censoring == MX_UNCENSORED; j++) {
            mx_solvent *solvent = &solid->solvents[point->solvents[j]];
            mx_fit_add_solvent(solid->fit, solvent->compound.name);
            solvent->coverage = solvent->coverage == MX_TRAINED ? MX_TRAINED : MX_INTERPOLATED;
        }
    }
}

static void meet_candidate(const mx_candidates *list, int index) {
    const mx_solid *solid = &list->loader->study->solid;
    mx_solvent *candidate = &list->loader->study->solvents[index];
    mx_prior_meet_solvent(&list->loader->solid->prior, list->written[index].known, candidate, solid->fit);
    for (int i = 0; i < solid->solvent_count; i++)
        if (strcmp(solid->solvents[i].compound.name, candidate->compound.name) == 0)
            candidate->coverage = solid->solvents[i].coverage;
}

bool mx_read_trained_range(mx_candidates *list) {
    const mx_loader *loader = list->loader;
    const mx_node *node = mx_node_get(loader->root, "extrapolate");
    mx_fit *fit = loader->study->solid.fit;
    double extrapolate = 0;
    if (!mx_value_flag(loader, node, &extrapolate))
        return false;
    if (!fit) {
        if (node)
            mx_warn_at(loader->warnings, node->place,
                       "extrapolate has no effect: it is for the model fitted");
        return true;
    }
    cover_measured_solvents(&loader->study->solid);
    char *names = NULL;
    for (int i = 0; i < list->count; i++) {
        if (list->fates[i] != MX_KEPT)
            continue;
        meet_candidate(list, i);
        if (extrapolate != 0 || loader->study->solvents[i].coverage != MX_EXTRAPOLATED)
            continue;
        list->fates[i] = MX_NOT_TRAINED;
        if (fit->left_out++ <= LISTED_NAMES)
            mx_append(&names, "%s%s", names ? "; " : "",
                      fit->left_out <= LISTED_NAMES ? loader->study->solvents[i].compound.name : "...");
    }
    if (names)
        mx_warn_at(
            loader->warnings, mx_node_get(loader->root, "solvents")->place,
            "%d solvent%s outside the range that the model fitted was trained on, and left out (%s); a "
            "measurement in one keeps it, and `extrapolate: true` keeps all",
            fit->left_out, fit->left_out == 1 ? " is" : "s are", names);
    free(names);
    return true;
}
