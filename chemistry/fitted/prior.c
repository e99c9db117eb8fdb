#include "chemistry/fitted/prior.h"

#include <math.h>
#include <string.h>

#include "chemistry/library.h"
#include "core/base/dense.h"

/* For each heavy atom. */
#define TYPICAL_MASS 14.5
#define TYPICAL_VOLUME 0.54
#define TYPICAL_AREA 0.43

#define AREA_SHARE_SLACK 0.05

enum { PSEUDO_SUBGROUP = 1000 };

double mx_fit_rounded(double value) {
    return round(value * 1e6) / 1e6 + 0.0;
}

static mx_prior of_size(const mx_prior_table *table, double heavy_atoms) {
    return (mx_prior){table, heavy_atoms, .features = {1, log(heavy_atoms / 18) / 0.4}};
}

mx_prior mx_prior_of_structure(const mx_atom_counts *counts) {
    mx_prior prior = of_size(&mx_prior_by_structure, counts->heavy);
    for (int kind = 0; kind < MX_ATOM_KINDS; kind++)
        prior.features[2 + kind] = (counts->of_kind[kind] / prior.heavy_atoms - mx_atom_kinds[kind].centre) /
                                   mx_atom_kinds[kind].scale;
    prior.is_acid = counts->of_kind[MX_ACID_ATOM] > 0;
    prior.is_amine = counts->of_kind[MX_AMINE_ATOM] > 0;
    prior.features[2 + MX_ATOM_KINDS] = (prior.is_acid && prior.is_amine) / 0.3;
    return prior;
}

mx_prior mx_prior_of_mass(double molar_mass) {
    return of_size(&mx_prior_by_mass, molar_mass / TYPICAL_MASS);
}

/* Leaves the parameter as it is if there is no such row. */
static bool look_up(const mx_prior *prior, const char *name, int main_group, const char *solvent,
                    mx_fit_parameter *parameter) {
    for (const mx_prior_row *row = prior->table->rows; row < prior->table->rows + prior->table->count;
         row++) {
        if (row->main_group != main_group || strcmp(row->name, name) != 0 ||
            (solvent && strcmp(row->solvent, solvent) != 0))
            continue;
        double mean = mx_dot(MX_PRIOR_FEATURES, row->weights, prior->features);
        *parameter = (mx_fit_parameter){.value = mean, .own = row->own};
        memcpy(parameter->shared, row->shared, sizeof row->shared);
        return true;
    }
    return false;
}

static double size_of(const mx_prior *prior, const char *name, double typical) {
    mx_fit_parameter ln_factor = {0};
    look_up(prior, name, 0, NULL, &ln_factor);
    return mx_fit_rounded(typical * prior->heavy_atoms * exp(ln_factor.value));
}

mx_fit *mx_prior_start_fit(const mx_prior *prior, mx_compound *solute) {
    mx_fit *fit = mx_fit_create();
    fit->scatter = prior->table->scatter;
    fit->is_acid = prior->is_acid;
    fit->is_amine = prior->is_amine;
    for (int term = 0; term < MX_FIT_SOLID_TERMS; term++)
        look_up(prior, mx_fit_solid_names[term], 0, NULL, &fit->parameters[term]);
    for (int group = 1; group < MX_FITTED_GROUP; group++)
        for (int term = 0; term < MX_FIT_GROUP_TERMS; term++)
            look_up(prior, mx_fit_group_names[term], group, NULL,
                    &fit->parameters[mx_fit_of_group(group, term)]);
    solute->group_count = 1;
    solute->groups[0] =
        (mx_group){{PSEUDO_SUBGROUP, "fitted", MX_FITTED_GROUP, size_of(prior, "ln_r", TYPICAL_VOLUME),
                    size_of(prior, "ln_q", TYPICAL_AREA)},
                   1};
    return fit;
}

static bool lies_among_trained(const mx_compound *compound) {
    double areas[MX_MAX_MAIN_GROUP + 1] = {0}, total = 0;
    for (const mx_group *group = compound->groups; group < compound->groups + compound->group_count;
         group++) {
        areas[group->subgroup.main_group] += group->count * group->subgroup.area;
        total += group->count * group->subgroup.area;
    }
    for (int i = 0; i < compound->group_count; i++) {
        int group = compound->groups[i].subgroup.main_group;
        if (mx_trained_area_shares[group] == 0 ||
            areas[group] > (mx_trained_area_shares[group] + AREA_SHARE_SLACK) * total)
            return false;
    }
    return true;
}

/* With other groups than the library's, a solvent is not the one that was trained on. */
static bool has_groups_of(const mx_library_solvent *known, const mx_compound *compound) {
    mx_compound listed = {0};
    mx_error ignored;
    return known && mx_library_describe(known, MX_MODEL_FITTED, &listed, &ignored) == MX_OK &&
           mx_compound_groups_agree(&listed, compound);
}

void mx_prior_meet_solvent(const mx_prior *prior, const mx_library_solvent *known, mx_solvent *solvent,
                           mx_fit *fit) {
    solvent->coverage = lies_among_trained(&solvent->compound) ? MX_INTERPOLATED : MX_EXTRAPOLATED;
    mx_fit_parameter own;
    if (!has_groups_of(known, &solvent->compound) || !look_up(prior, "d", 0, known->name, &own))
        return;
    int place = mx_fit_add_solvent(fit, solvent->compound.name);
    fit->parameters[mx_fit_of_solvent(place, MX_FIT_D)] = own;
    for (const char *const *name = mx_trained_solvents; *name; name++)
        if (strcmp(*name, known->name) == 0)
            solvent->coverage = MX_TRAINED;
}
