#include "nlp/problems/crystallisation/description.h"

#include <math.h>

#include "core/base/memory.h"
#include "core/stream.h"
#include "nlp/problems/crystallisation/path.h"
#include "nlp/problems/crystallisation/recipe.h"
#include "nlp/problems/marks.h"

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

double mx_crystallisation_solvent_use(const mx_study *study, const mx_record *record) {
    double molar_mass = 0;
    for (int i = 0; i < record->size; i++)
        molar_mass += record->blend[i] * study->solvents[record->solvents[i]].compound.molar_mass;
    double crystals =
        mx_crystallisation_ratio(record, MX_INITIAL) * (1 - mx_crystallisation_loss(study, record));
    return record->scalars[MX_DILUTION] * molar_mass / (crystals * study->fixed[0].molar_mass);
}

static double exact_objective(const mx_study *study, const mx_record *record) {
    return -mx_crystallisation_loss(study, record);
}

void mx_crystallisation_complete(const mx_study *study, mx_record *record) {
    record->objective = exact_objective(study, record);
    record->scalars[MX_SOLVENT_USE] = mx_crystallisation_solvent_use(study, record);
}

static bool validate(const mx_inspection *check) {
    const mx_study *study = check->study;
    const double *settings = study->settings;
    double last = settings[MX_FINAL_TEMPERATURE];
    return mx_holds(
               check, last <= study->temperature, "final_temperature", "temperature",
               "final_temperature, %g K, is above the temperature at the start, %g K; the batch is cooled",
               last, study->temperature) &&
           mx_holds(
               check, last < study->temperature || mx_crystallisation_adds(study), "addition",
               "final_temperature",
               "with no cooling and no addition nothing crystallises; set a final_temperature below %g K, "
               "or addition: true",
               study->temperature) &&
           mx_holds(check, settings[MX_MIN_SOLVENT_USE] <= settings[MX_MAX_SOLVENT_USE], "min_solvent_use",
                    "max_solvent_use", "min_solvent_use %g is above max_solvent_use %g",
                    settings[MX_MIN_SOLVENT_USE], settings[MX_MAX_SOLVENT_USE]) &&
           mx_holds(check, mx_solid_ln_activity(&study->solid, last) >= -200, "final_temperature",
                    "solute.enthalpy_of_fusion",
                    "at a final_temperature of %g K the ideal mole fraction is exp(%.0f); check the units",
                    last, mx_solid_ln_activity(&study->solid, last));
}

/* Flows are in moles, for one mole of the initial blend. */
static double compose_initial_blend(const mx_study *study, const mx_record *record, double *x) {
    for (int i = 0; i < record->size; i++)
        x[study->fixed_count + i] = record->vectors[MX_INITIAL_BLEND][i];
    return 1;
}

static double compose_initial_solution(const mx_study *study, const mx_record *record, double *x) {
    (void)study;
    mx_crystallisation_solution(record, MX_INITIAL, x);
    return 1 / (1 - x[0]);
}

static double compose_blend(const mx_study *study, const mx_record *record, double *x) {
    mx_stream_compose_blend(study, record, x);
    return record->scalars[MX_DILUTION];
}

static double compose_final_solution(const mx_study *study, const mx_record *record, double *x) {
    (void)study;
    mx_crystallisation_solution(record, MX_FINAL, x);
    return record->scalars[MX_DILUTION] / (1 - x[0]);
}

enum { FINAL_BLEND_STREAM = 2, FINAL_SOLUTION_STREAM };
static const mx_stream_kind streams[] = {
    {.name = "initial_blend", MX_SOLVENT_COMPONENTS, compose_initial_blend},
    {.name = "initial_solution", MX_ALL_COMPONENTS, compose_initial_solution},
    [FINAL_BLEND_STREAM] = {"blend", MX_SOLVENT_COMPONENTS, compose_blend, .cold = true},
    [FINAL_SOLUTION_STREAM] = {"final_solution", MX_ALL_COMPONENTS, compose_final_solution, .cold = true},
    {0},
};

static int read_limits(const mx_study *study, const mx_record *record, int solvent, mx_reading *readings) {
    if (solvent >= 0) {
        *readings = (mx_reading){"addition", mx_crystallisation_added(record, solvent), 0};
        return mx_crystallisation_adds(study);
    }
    double use = record->scalars[MX_SOLVENT_USE];
    int count = 0;
    readings[count++] = (mx_reading){"max_solvent_use", use, study->settings[MX_MAX_SOLVENT_USE]};
    if (study->settings[MX_MIN_SOLVENT_USE] > 0)
        readings[count++] = (mx_reading){"min_solvent_use", use, study->settings[MX_MIN_SOLVENT_USE]};
    if (mx_crystallisation_starts_on_binodal(study, record))
        readings[count++] = (mx_reading){"initial_solution_stability", NAN, NAN};
    return count;
}

static char *goal(const mx_study *study) {
    const char *solute = study->fixed[0].name;
    double last = study->settings[MX_FINAL_TEMPERATURE];
    if (last == study->temperature)
        return mx_format("Crystallisation of %s by adding solvent at %g K", solute, last);
    return mx_format("Crystallisation of %s by %scooling from %g to %g K", solute,
                     mx_crystallisation_adds(study) ? "adding solvent and " : "", study->temperature, last);
}

static char *objective(const mx_study *study) {
    return mx_format("the yield, the share of the %s that crystallises", study->fixed[0].name);
}

static char *achievement(const mx_study *study, const mx_record *record) {
    return mx_format("crystallises all but %.4g%% of the %s, with %.4g g of solvent per g of crystals.",
                     100 * mx_crystallisation_loss(study, record), study->fixed[0].name,
                     record->scalars[MX_SOLVENT_USE]);
}

static char *settings(const mx_study *study) {
    const double *values = study->settings;
    return mx_format("Final temperature\t%g K\nAddition\t%s\nSolvent use\t%g to %g g per g of crystals\n"
                     "Each solvent\tat least %g of the final blend",
                     values[MX_FINAL_TEMPERATURE],
                     mx_crystallisation_adds(study) ? "any of the blend's solvents" : "none",
                     values[MX_MIN_SOLVENT_USE], values[MX_MAX_SOLVENT_USE], study->min_fraction);
}

static const char *axis(const mx_study *study) {
    (void)study;
    return "Yield";
}

static const char *const violations[] = {
    "the initial solution splits into two liquids", "the end holds less of a solvent than the start",
    "solvent is added, although addition is false", "nothing crystallises",
    "the solvent use exceeds max_solvent_use",      "the solvent use is below min_solvent_use",
};
_Static_assert(MX_VIOLATES_OWN + MX_COUNT_OF(violations) <= MX_CONSTRAINT_COUNT, "too many constraints");

static const mx_mark *const marks[] = {MX_COMMON_MARKS, &mx_mark_melt, &mx_mark_oils_out,
                                       &mx_mark_contradicts_measurement, NULL};

const mx_problem mx_crystallisation = {
    .name = "crystallisation",
    .origin = 1,
    .exact_objective = exact_objective,
    .keys = MX_KEYS({.name = "final_temperature", .quantity = MX_QUANTITY_TEMPERATURE},
                    {"addition", MX_QUANTITY_FLAG, .fallback = 1},
                    {"max_solvent_use", MX_QUANTITY_MASS_RATIO, true, 0, 1e-6, 1e9,
                     .range = "above 0 (1e-6 to 1e9 g of solvent per g of crystals)"},
                    {"min_solvent_use", MX_QUANTITY_MASS_RATIO, false, 0, 0, 1e9,
                     .range = "from 0 to 1e9 g of solvent per g of crystals"}),
    .validate = validate,
    .scalars = MX_SCALARS({"dilution", "Dilution", NULL}, {"initial_solubility", NULL, NULL},
                          {"final_solubility", NULL, NULL}, {"solvent_use", "Solvent use (g/g)", NULL}),
    .measures = MX_SCALARS({"loss", "Loss", mx_crystallisation_loss}),
    .vectors = MX_VECTORS({"initial_blend", MX_SOLVENT_COMPONENTS}),
    .streams = streams,
    .floor_stream = FINAL_BLEND_STREAM,
    .saturated = &streams[FINAL_SOLUTION_STREAM],
    .read_limits = read_limits,
    .recipe = mx_crystallisation_recipe,
    .trace_path = mx_crystallisation_trace_path,
    .marks = marks,
    .words = {goal,
              objective,
              mx_crystallisation_outcome,
              achievement,
              settings,
              axis,
              .heading = "Yield",
              .scale = {"Loss (1 \u2212 yield)", " in the loss", ", as a share of what that part loses"},
              .fixed = "solute",
              "the solute",
              {"Final mole fraction", "Final mass fraction"},
              "The blends are the final ones, each reached from its best start.",
              .accuracy =
                  "Yields near 1 rest on very low solubilities, often in water, where UNIFAC is commonly "
                  "out by a factor of 10 to 100; measure them before you rely on the loss.",
              .table_note = " at the end; the loss is 1 minus the yield",
              .stable = "both saturated solutions are one liquid",
              .unstable = "a saturated solution splits",
              .instability = "the blend or a saturated solution splits into two liquids",
              .no_equilibrium = "nothing crystallises",
              .violations = violations,
              .caution = mx_crystallisation_caution},
    .nlp = &mx_crystallisation_nlp,
    .prover = &mx_crystallisation_prover,
    .minlp = &mx_crystallisation_minlp,
};
