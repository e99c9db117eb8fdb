#include "nlp/problems/crystallisation/description.h"

#include <math.h>

#include "core/base/memory.h"
#include "core/stream.h"
#include "nlp/problems/crystallisation/path.h"
#include "nlp/problems/crystallisation/recipe.h"
#include "nlp/problems/marks.h"

static bool validate(const mx_inspection *check) {
    const mx_study *study = check->study;
    const double *settings = study->settings;
    double last = settings[MX_FINAL_TEMPERATURE], richest = settings[MX_MAX_INITIAL_CONCENTRATION];
    bool by_use = mx_crystallisation_counts_use(study);
    return mx_holds(check, settings[MX_MAX_SOLVENT_USE] < MX_UNLIMITED || by_use, "max_solvent_use",
                    "objective",
                    "the study needs a value for 'max_solvent_use', or the best yield is in a solvent that "
                    "dissolves nothing") &&
           mx_holds(check, settings[MX_MIN_YIELD] > 0 || !by_use, "objective", "min_yield",
                    "`objective: solvent_use` needs a value for 'min_yield', above 0") &&
           mx_holds(check, 1000 / richest < settings[MX_MAX_SOLVENT_USE], "max_initial_concentration",
                    "max_solvent_use",
                    "max_initial_concentration %g g/kg needs over %g g of solvent per g of crystals, and "
                    "contradicts max_solvent_use %g",
                    richest, 1000 / richest, settings[MX_MAX_SOLVENT_USE]) &&
           mx_holds(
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
    /* The loss decides whether this binds: a yield of 99.9999% is not one of 99.999%. */
    double least = study->settings[MX_MIN_YIELD];
    if (least > 0)
        readings[count++] =
            (mx_reading){"min_yield", least * (1 - least) / mx_crystallisation_loss(study, record), least};
    if (mx_crystallisation_may_be_thin(study))
        readings[count++] =
            (mx_reading){"initial_saturation", mx_crystallisation_saturation(study, record), 1};
    if (mx_crystallisation_limits_concentration(study))
        readings[count++] =
            (mx_reading){"max_initial_concentration", mx_crystallisation_concentration(study, record),
                         study->settings[MX_MAX_INITIAL_CONCENTRATION]};
    if (mx_crystallisation_touches_binodal(study, record, 0, 0))
        readings[count++] = (mx_reading){"initial_solution_stability", NAN, NAN};
    if (mx_crystallisation_forbids_oiling(study) &&
        mx_crystallisation_touches_binodal(study, record, 1, MX_PATH_POINTS - 2))
        readings[count++] = (mx_reading){"oiling_out", NAN, NAN};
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
    if (mx_crystallisation_counts_use(study))
        return mx_format("g of solvent per g of crystals; lower is better");
    return mx_format("the yield, the share of the %s that crystallises", study->fixed[0].name);
}

static char *achievement(const mx_study *study, const mx_record *record) {
    return mx_format("crystallises all but %.4g%% of the %s, with %.4g g of solvent per g of crystals.",
                     100 * mx_crystallisation_loss(study, record), study->fixed[0].name,
                     record->scalars[MX_SOLVENT_USE]);
}

static char *settings(const mx_study *study) {
    const double *values = study->settings;
    char *text = mx_format("Final temperature\t%g K\nAddition\t%s\n", values[MX_FINAL_TEMPERATURE],
                           mx_crystallisation_adds(study) ? "any of the blend's solvents" : "none");
    if (values[MX_MAX_SOLVENT_USE] < MX_UNLIMITED)
        mx_append(&text, "Solvent use\t%g to %g g per g of crystals\n", values[MX_MIN_SOLVENT_USE],
                  values[MX_MAX_SOLVENT_USE]);
    else if (values[MX_MIN_SOLVENT_USE] > 0)
        mx_append(&text, "Solvent use\tat least %g g per g of crystals\n", values[MX_MIN_SOLVENT_USE]);
    if (values[MX_MIN_YIELD] > 0)
        mx_append(&text, "Yield\tat least %.12g%%\n", 100 * values[MX_MIN_YIELD]);
    if (mx_crystallisation_limits_concentration(study))
        mx_append(&text, "Start\tat most saturated, and at most %g g per kg of solvent\n",
                  values[MX_MAX_INITIAL_CONCENTRATION]);
    else if (mx_crystallisation_may_be_thin(study))
        mx_append(&text, "Start\tat most saturated\n");
    if (mx_crystallisation_forbids_oiling(study))
        mx_append(&text, "Oiling out\tforbidden along the straight path\n");
    mx_append(&text, "Each solvent\tat least %g of the final blend", study->min_fraction);
    return text;
}

static const char *axis(const mx_study *study) {
    return mx_crystallisation_counts_use(study) ? "Solvent use (g per g of crystals)" : "Yield";
}

static const char *const violations[] = {
    "the initial solution splits into two liquids",
    "the end holds less of a solvent than the start",
    "solvent is added, although addition is false",
    "nothing crystallises",
    "the solvent use exceeds max_solvent_use",
    "the solvent use is below min_solvent_use",
    "the yield is below min_yield",
    "the start is supersaturated",
    "the start exceeds max_initial_concentration",
    "the batch oils out on the way",
};
_Static_assert(MX_VIOLATES_OWN + MX_COUNT_OF(violations) <= MX_CONSTRAINT_COUNT, "too many constraints");

static const mx_mark *const marks[] = {MX_COMMON_MARKS,       &mx_mark_melt,
                                       &mx_mark_oils_out,     &mx_mark_contradicts_measurement,
                                       &mx_mark_extrapolated, NULL};

static const char *const starts[] = {
    [MX_SATURATED] = "saturated", [MX_AT_MOST_SATURATED] = "at_most_saturated", NULL};
static const char *const objectives[] = {
    [MX_MOST_YIELD] = "yield", [MX_LEAST_SOLVENT_USE] = "solvent_use", NULL};
static const char *const oilings[] = {[MX_MARK_OILING] = "mark", [MX_FORBID_OILING] = "forbid", NULL};

static const mx_problem *variant(const mx_study *study) {
    static mx_problem variants[2][2][2];
    bool thin = mx_crystallisation_may_be_thin(study), by_use = mx_crystallisation_counts_use(study),
         forbids = mx_crystallisation_forbids_oiling(study);
    if (!thin && !by_use && !forbids)
        return &mx_crystallisation;
    mx_problem *batch = &variants[thin][by_use][forbids];
    *batch = mx_crystallisation;
    batch->minlp = mx_crystallisation_minlp_for(study);
    if (thin) {
        batch->nlp = &mx_crystallisation_thin_nlp;
        batch->measures[1] =
            (mx_scalar_field){"initial_saturation", "Initial saturation", mx_crystallisation_saturation};
        batch->words.stable = "both solutions are one liquid";
        batch->words.unstable = "a solution splits";
        batch->words.instability = "the blend or a solution splits into two liquids";
    }
    if (by_use) {
        batch->minimize = batch->unbounded = true;
        batch->origin = 0;
        batch->scalars[MX_SOLVENT_USE].heading = NULL;
        batch->words.heading = "Solvent use (g/g)";
    }
    if (forbids) {
        batch->words.stable = "the batch is one liquid from start to end";
        batch->words.unbounded_constraint = "`oiling_out: forbid`";
    }
    return batch;
}

const mx_problem mx_crystallisation = {
    .name = "crystallisation",
    .origin = 1,
    .exact_objective = mx_crystallisation_objective,
    .keys =
        MX_KEYS({.name = "final_temperature", .quantity = MX_QUANTITY_TEMPERATURE},
                {"addition", MX_QUANTITY_FLAG, .fallback = 1},
                {"max_solvent_use", MX_QUANTITY_MASS_RATIO, false, MX_UNLIMITED, 1e-6, 1e9,
                 .range = "above 0 (1e-6 to 1e9 g of solvent per g of crystals)", .role = MX_KEY_LIMIT,
                 .lifted = MX_UNLIMITED},
                {"min_solvent_use", MX_QUANTITY_MASS_RATIO, false, 0, 0, 1e9,
                 .range = "from 0 to 1e9 g of solvent per g of crystals", .role = MX_KEY_LIMIT},
                {"start", MX_QUANTITY_CHOICE, .choices = starts, .added_in = 3},
                {"max_initial_concentration", MX_QUANTITY_CONCENTRATION, false, MX_UNLIMITED, 1e-6, 1e9,
                 "above 0 (1e-6 to 1e9 g of solute per kg of the initial blend)", .added_in = 3,
                 .role = MX_KEY_LIMIT, .lifted = MX_UNLIMITED, .implies = {"start", MX_AT_MOST_SATURATED}},
                {"objective", MX_QUANTITY_CHOICE, .choices = objectives, .added_in = 3},
                {"oiling_out", MX_QUANTITY_CHOICE, .choices = oilings, .added_in = 3, .role = MX_KEY_TARGET},
                {"min_yield", MX_QUANTITY_SHARE, false, 0, 0, 1 - 1e-12,
                 "below 1: some solute always stays dissolved", .added_in = 3, .role = MX_KEY_TARGET}),
    .variant = variant,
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
    .families = &mx_crystallisation_families,
    .minlp = &mx_crystallisation_minlp,
};
