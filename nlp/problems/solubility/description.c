#include "nlp/problems/solubility/description.h"

#include <math.h>

#include "core/base/memory.h"
#include "core/stream.h"
#include "nlp/problems/marks.h"

/* The objective for one mole of solute per mole of the record's blend. */
static double mass_factor(const mx_study *study, const mx_record *record) {
    double basis = 0;
    for (int i = 0; i < record->size; i++)
        basis += record->blend[i] * mx_solubility_basis(study, record->solvents[i]);
    return 1000 * study->fixed[0].molar_mass / basis;
}

double mx_solubility_fraction(const mx_study *study, const mx_record *record) {
    return mx_solubility_by_mass(study) ? record->objective / (record->objective + mass_factor(study, record))
                                        : record->objective;
}

double mx_solubility_objective(const mx_study *study, const mx_record *record, double fraction) {
    return mx_solubility_by_mass(study) ? mass_factor(study, record) * fraction / (1 - fraction) : fraction;
}

static double compose_solution(const mx_study *study, const mx_record *record, double *x) {
    x[0] = mx_solubility_fraction(study, record);
    for (int i = 0; i < record->size; i++)
        x[1 + i] = record->blend[i] * (1 - x[0]);
    return NAN;
}

static const mx_stream_kind streams[] = {
    [MX_BLEND] = {"blend", MX_SOLVENT_COMPONENTS, .compose = mx_stream_compose_blend},
    [MX_SOLUTION] = {"solution", MX_ALL_COMPONENTS, .compose = compose_solution},
    {0},
};

static double grams_per_kilogram(const mx_study *study, const mx_record *record) {
    if (mx_solubility_by_mass(study) && !mx_solubility_per_volume(study))
        return record->objective;
    double solute = mx_stream_of(study, record, &streams[MX_SOLUTION]).mass_fractions[study->solute];
    return 1000 * solute / (1 - solute);
}

static char *goal(const mx_study *study) {
    return mx_format("%s solubility of %s at %g K", study->minimize ? "Lowest" : "Highest",
                     study->fixed[0].name, study->temperature);
}

static char *objective(const mx_study *study) {
    if (mx_solubility_per_volume(study))
        return mx_format("the milligrams of %s that dissolve in a millilitre of solvent",
                         study->fixed[0].name);
    if (mx_solubility_by_mass(study))
        return mx_format("the grams of %s that dissolve in a kilogram of solvent", study->fixed[0].name);
    return mx_format("the mole fraction of %s in the saturated solution", study->fixed[0].name);
}

static char *outcome(const mx_study *study, const mx_record *record) {
    if (mx_solubility_by_mass(study))
        return mx_format("By moles: %s is %.6g of the saturated solution", study->fixed[0].name,
                         mx_solubility_fraction(study, record));
    return mx_format("By mass: %.6g g of %s per kg of solvent", grams_per_kilogram(study, record),
                     study->fixed[0].name);
}

static char *achievement(const mx_study *study, const mx_record *record) {
    bool per_volume = mx_solubility_per_volume(study);
    return mx_format("dissolves %s to a mole fraction of %#.6g, or %.4g %s of solvent.", study->fixed[0].name,
                     mx_solubility_fraction(study, record),
                     per_volume ? record->objective : grams_per_kilogram(study, record),
                     per_volume ? "mg per mL" : "g per kg");
}

static char *settings(const mx_study *study) {
    return mx_format("Miscibility\t%s\nEach solvent\tat least %g of the saturated solution",
                     mx_miscibility_names[study->miscibility], study->min_fraction);
}

static const char *axis(const mx_study *study) {
    if (mx_solubility_per_volume(study))
        return "Solubility (mg per mL of solvent)";
    return mx_solubility_by_mass(study) ? "Solubility (g per kg of solvent)" : "Solubility (mole fraction)";
}

static const char *const objective_units[] = {"mole_fraction", "g_per_kg", "mg_per_ml", NULL};

static const mx_mark *const marks[] = {MX_COMMON_MARKS, &mx_mark_melt, &mx_mark_contradicts_measurement,
                                       &mx_mark_extrapolated, NULL};

const mx_problem mx_solubility = {
    .name = "solubility",
    .keys = MX_KEYS({.name = "miscibility", .quantity = MX_QUANTITY_MISCIBILITY},
                    {.name = "sense", .quantity = MX_QUANTITY_SENSE},
                    [MX_OBJECTIVE_UNIT] = {"objective", MX_QUANTITY_CHOICE, .choices = objective_units,
                                           .added_in = 2, .volume_choice = MX_MG_PER_ML}),
    .measures = MX_SCALARS({"g_per_kg", "g/kg", grams_per_kilogram}),
    .streams = streams,
    .floor_stream = MX_SOLUTION,
    .saturated = &streams[MX_SOLUTION],
    .objective_at = mx_solubility_objective,
    .marks = marks,
    .words = {goal,
              objective,
              outcome,
              achievement,
              settings,
              axis,
              .heading = "Solubility",
              .fixed = "solute",
              "the solute",
              {"Mole fraction", "Mass fraction"},
              .table_note = "; g/kg is grams of solute per kilogram of it",
              .stable = "the saturated solution is one liquid",
              .unstable = "the saturated solution splits",
              .instability = "the blend or the saturated solution splits into two liquids",
              .no_equilibrium = "no saturated solution was found",
              .accuracy = "This is a model's prediction. Against measurements near 25 C, about half of the "
                          "solubilities in organic solvents were within a factor of 1.5 to 2, some were off "
                          "by 100 or more, water was far worse, and most predicted maxima in blends were not "
                          "real. Use it to choose what to measure."},
    .nlp = &mx_solubility_nlp,
    .prover = &mx_solubility_prover,
    .families = &mx_solubility_families,
    .minlp = &mx_solubility_minlp,
};
