#include "nlp/problems/solubility/description.h"

#include <math.h>

#include "core/memory.h"
#include "core/stream.h"

static double compose_solution(const mx_study *study, const mx_record *record, double *x) {
    x[study->solute] = record->objective;
    for (int i = 0; i < record->size; i++)
        x[1 + i] = record->blend[i] * (1 - record->objective);
    return NAN;
}

static const mx_stream_kind streams[] = {
    [MX_BLEND] = {"blend", MX_SOLVENT_COMPONENTS, mx_stream_compose_blend, false},
    [MX_SOLUTION] = {"solution", MX_ALL_COMPONENTS, compose_solution, false},
    {0},
};

static double grams_per_kilogram(const mx_study *study, const mx_record *record) {
    double solute = mx_stream_of(study, record, &streams[MX_SOLUTION]).mass_fractions[study->solute];
    return 1000 * solute / (1 - solute);
}

static char *goal(const mx_study *study) {
    return mx_format("%s solubility of %s at %g K", study->minimize ? "Lowest" : "Highest",
                     study->fixed[0].name, study->temperature);
}

static char *objective(const mx_study *study) {
    return mx_format("the mole fraction of %s in the saturated solution", study->fixed[0].name);
}

static char *outcome(const mx_study *study, const mx_record *record) {
    return mx_format("By mass: %.6g g of %s per kg of solvent", grams_per_kilogram(study, record),
                     study->fixed[0].name);
}

static char *achievement(const mx_study *study, const mx_record *record) {
    return mx_format("dissolves %s to a mole fraction of %#.6g, or %.4g g per kg of solvent.",
                     study->fixed[0].name, record->objective, grams_per_kilogram(study, record));
}

static char *settings(const mx_study *study) {
    return mx_format("Miscibility\t%s\nEach solvent\tat least %g of the saturated solution",
                     mx_miscibility_names[study->miscibility], study->min_fraction);
}

const mx_problem mx_solubility = {
    .name = "solubility",
    .keys = {{.name = "miscibility", .quantity = MX_QUANTITY_MISCIBILITY},
             {.name = "sense", .quantity = MX_QUANTITY_SENSE}},
    .measures = {{"g_per_kg", "g/kg", grams_per_kilogram}},
    .streams = streams,
    .floor_stream = MX_SOLUTION,
    .words = {goal, objective, outcome, achievement, settings, .heading = "Solubility",
              .axis = "Solubility (mole fraction)",
              .table_note = "; g/kg is grams of solute per kilogram of it",
              .stable = "the saturated solution is one liquid", .unstable = "the saturated solution splits",
              .instability = "the blend or the saturated solution splits into two liquids",
              .no_equilibrium = "no saturated solution was found"},
    .nlp = &mx_solubility_nlp,
    .prover = &mx_solubility_prover,
    .minlp = &mx_solubility_minlp,
};
