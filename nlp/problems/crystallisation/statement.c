#include "nlp/problems/crystallisation/statement.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/solvers/isotherm.h"

void mx_crystallisation_solution(const mx_record *record, int end, double *x) {
    x[0] = record->scalars[MX_INITIAL_SOLUBILITY + end];
    for (int i = 0; i < record->size; i++)
        x[1 + i] = mx_crystallisation_blend(record, end)[i] * (1 - x[0]);
}

double mx_crystallisation_ratio(const mx_record *record, int end) {
    double solubility = record->scalars[MX_INITIAL_SOLUBILITY + end];
    return solubility / (1 - solubility);
}

double mx_crystallisation_loss(const mx_study *study, const mx_record *record) {
    (void)study;
    return record->scalars[MX_DILUTION] * mx_crystallisation_ratio(record, MX_FINAL) /
           mx_crystallisation_ratio(record, MX_INITIAL);
}

static double blend_molar_mass(const mx_study *study, const mx_record *record, int end) {
    double molar_mass = 0;
    for (int i = 0; i < record->size; i++)
        molar_mass += mx_crystallisation_blend(record, end)[i] *
                      study->solvents[record->solvents[i]].compound.molar_mass;
    return molar_mass;
}

double mx_crystallisation_solvent_use(const mx_study *study, const mx_record *record) {
    double molar_mass = blend_molar_mass(study, record, MX_FINAL);
    double crystals =
        mx_crystallisation_ratio(record, MX_INITIAL) * (1 - mx_crystallisation_loss(study, record));
    return record->scalars[MX_DILUTION] * molar_mass / (crystals * study->fixed[0].molar_mass);
}

double mx_crystallisation_concentration(const mx_study *study, const mx_record *record) {
    return 1000 * mx_crystallisation_ratio(record, MX_INITIAL) * study->fixed[0].molar_mass /
           blend_molar_mass(study, record, MX_INITIAL);
}

double mx_crystallisation_saturation(const mx_study *study, const mx_record *record) {
    if (isnan(record->scalars[MX_INITIAL_SOLUBILITY]))
        return NAN;
    mx_mixture *mixture = mx_allocate(1, sizeof *mixture);
    const mx_isotherm isotherm = mx_isotherm_create(study, record, study->temperature, mixture);
    mx_liquid start;
    mx_crystallisation_solution(record, MX_INITIAL, start.x);
    isotherm.kernels->expand(mixture, &start, false);
    free(mixture);
    return exp(start.potential[0] - isotherm.ln_activity);
}

double mx_crystallisation_objective(const mx_study *study, const mx_record *record) {
    return mx_crystallisation_counts_use(study) ? mx_crystallisation_solvent_use(study, record)
                                                : -mx_crystallisation_loss(study, record);
}

void mx_crystallisation_complete(const mx_study *study, mx_record *record) {
    record->objective = mx_crystallisation_objective(study, record);
    record->scalars[MX_SOLVENT_USE] = mx_crystallisation_solvent_use(study, record);
}
