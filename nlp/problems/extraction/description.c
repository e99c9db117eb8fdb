#include "nlp/problems/extraction/description.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/gdp/structure.h"

static bool validate(const mx_inspection *check) {
    const mx_study *study = check->study;
    const mx_stream feed = mx_stream_make(study, &(mx_record){0}, study->feed_fractions, 1);
    double fed = (study->by_mass[MX_MAX_RAFFINATE_SOLUTE] ? feed.mass_fractions
                                                          : feed.mole_fractions)[study->solute],
           limit = study->settings[MX_MAX_RAFFINATE_SOLUTE], least = study->settings[MX_MIN_MIXER_FRACTION];
    bool recovers = study->settings[MX_MIN_RECOVERY] > 0;
    return mx_holds(check, limit < 1 || recovers, "max_raffinate_solute", "min_recovery",
                    "the study needs a value for 'max_raffinate_solute', below 1, or for 'min_recovery', "
                    "above 0") &&
           mx_holds(check, limit < fed || recovers, "max_raffinate_solute", "feed",
                    "the feed, with %g of solute, already meets max_raffinate_solute %g and needs no solvent",
                    fed, limit) &&
           mx_holds(
               check, least >= 0 && least * study->max_size < 1, "min_mixer_fraction", "max_size",
               "min_mixer_fraction %g cannot be met by %d solvents beside the feed; lower it or max_size",
               least, study->max_size);
}

static double compose_feed(const mx_study *study, const mx_record *record, double *x) {
    (void)record;
    memcpy(x, study->feed_fractions, (size_t)study->fixed_count * sizeof *x);
    return study->settings[MX_FEED_FLOW];
}

static double compose_blend(const mx_study *study, const mx_record *record, double *x) {
    mx_stream_compose_blend(study, record, x);
    return record->scalars[MX_SOLVENT_FLOW];
}

static double compose_mixer(const mx_study *study, const mx_record *record, double *x) {
    double feed = compose_feed(study, record, x), solvent = compose_blend(study, record, x);
    for (int i = 0; i < mx_component_count(study, record); i++)
        x[i] = x[i] * (i < study->fixed_count ? feed : solvent) / (feed + solvent);
    return feed + solvent;
}

static double compose_extract(const mx_study *study, const mx_record *record, double *x) {
    memcpy(x, record->vectors[MX_EXTRACT], (size_t)mx_component_count(study, record) * sizeof *x);
    return mx_extraction_extract_flow(study, record);
}

static double compose_raffinate(const mx_study *study, const mx_record *record, double *x) {
    memcpy(x, record->vectors[MX_RAFFINATE], (size_t)mx_component_count(study, record) * sizeof *x);
    return record->scalars[MX_RAFFINATE_FLOW];
}

/* The fraction of the feed's solute that leaves in the extract. */
static double recovery(const mx_study *study, const mx_record *record) {
    double fed = study->settings[MX_FEED_FLOW] * study->feed_fractions[study->solute];
    return mx_extraction_extract_flow(study, record) * record->vectors[MX_EXTRACT][study->solute] / fed;
}

static double distribution(const mx_study *study, const mx_record *record) {
    return mx_extraction_distribution(study, record, record->vectors[MX_RAFFINATE], study->solute);
}

static double selectivity(const mx_study *study, const mx_record *record) {
    return distribution(study, record) /
           mx_extraction_distribution(study, record, record->vectors[MX_RAFFINATE], study->carrier);
}

/* In kg per tonne of raffinate. */
static double solvent_loss(const mx_study *study, const mx_record *record) {
    const mx_stream raffinate = mx_stream_make(study, record, record->vectors[MX_RAFFINATE], 1);
    double lost = 0;
    for (int i = 0; i < record->size; i++)
        lost += raffinate.mass_fractions[study->fixed_count + i];
    return 1000 * lost;
}

static int read_limits(const mx_study *study, const mx_record *record, int solvent, mx_reading *readings) {
    const double *settings = study->settings;
    if (solvent >= 0) {
        double mixer[MX_MAX_COMPONENTS];
        compose_mixer(study, record, mixer);
        *readings = (mx_reading){"min_mixer_fraction", mixer[study->fixed_count + solvent],
                                 settings[MX_MIN_MIXER_FRACTION]};
        return readings->limit > 0;
    }
    _Static_assert(MX_MAX_EXTRACTION_LIMITS + 3 <= MX_MAX_READINGS, "too many readings");
    mx_extraction_limit limits[MX_MAX_EXTRACTION_LIMITS];
    int count = mx_extraction_limits(study, record->size, limits);
    for (int k = 0; k < count; k++) {
        /* What a minimum leaves over decides whether it binds: a recovery of 99.9999% is not one of 99.999%.
         */
        double slack = limits[k].most - mx_extraction_record_share(study, &limits[k], record);
        readings[k] = (mx_reading){limits[k].whole == MX_OF_MASS ? limits[k].name_by_mass : limits[k].key,
                                   limits[k].stated * (1 - slack / limits[k].most), limits[k].stated};
    }
    mx_stage_streams stages[MX_MAX_STAGES];
    double gap = 1;
    for (int j = mx_extraction_staging.trace(study, record, stages) - 1; j >= 0; j--)
        gap = mx_min(gap, stages[j].liquids[MX_RAFFINATE].mole_fractions[study->carrier] -
                              stages[j].liquids[MX_EXTRACT].mole_fractions[study->carrier]);
    readings[count++] = (mx_reading){"carrier_gap", gap, MX_MIN_CARRIER_GAP};
    readings[count++] =
        (mx_reading){"raffinate_flow", record->scalars[MX_RAFFINATE_FLOW] / settings[MX_FEED_FLOW], 0};
    readings[count++] =
        (mx_reading){"extract_flow", mx_extraction_extract_flow(study, record) / settings[MX_FEED_FLOW], 0};
    return count;
}

static char *goal(const mx_study *study) {
    char *text = mx_format("Extraction of %s from %s at %g K", study->fixed[study->solute].name,
                           study->fixed[study->carrier].name, study->temperature);
    if (mx_extraction_stages(study) > 1)
        mx_append(&text, " in %d counter-current stages", mx_extraction_stages(study));
    return text;
}

static char *objective(const mx_study *study) {
    if (mx_extraction_counts_mass(study))
        return mx_format("kg of fresh solvent per kg of feed; lower is better");
    char *weights[3];
    for (int i = 0; i < 3; i++) {
        double weight = study->settings[MX_FLOW_WEIGHT + i];
        weights[i] = weight == 1 ? mx_allocate(1, 1) : mx_format("%g ", weight);
    }
    char *text =
        mx_format("%sS/F + %sx(extract, %s) - %sx(extract, %s); lower is better", weights[0], weights[1],
                  study->fixed[study->carrier].name, weights[2], study->fixed[study->solute].name);
    for (int i = 0; i < 3; i++)
        free(weights[i]);
    return text;
}

static char *outcome(const mx_study *study, const mx_record *record) {
    bool stored = mx_extraction_stages(study) > 1;
    mx_vector blend = {0};
    double solvent = compose_blend(study, record, blend);
    return mx_format("Recovery: %.2f%% of the %s leaves in the extract\n"
                     "Flows: %.6g kg/h of feed, and %.6g kg/h of fresh solvent\n"
                     "Distribution: %.4g by mass, with a selectivity of %.4g\n"
                     "Solvent loss: %.4g kg per tonne of raffinate",
                     100 * recovery(study, record), study->fixed[study->solute].name,
                     study->settings[MX_FEED_FLOW] * mx_feed_molar_mass(study),
                     solvent * mx_molar_mass(study, record, blend),
                     stored ? record->scalars[MX_DISTRIBUTION] : distribution(study, record),
                     stored ? record->scalars[MX_SELECTIVITY] : selectivity(study, record),
                     solvent_loss(study, record));
}

static char *achievement(const mx_study *study, const mx_record *record) {
    if (mx_extraction_counts_mass(study))
        return mx_format("recovers %.*f%% of the %s with %#.6g kg of solvent per kg of feed.",
                         recovery(study, record) > 0.999 ? 3 : 1, 100 * recovery(study, record),
                         study->fixed[study->solute].name, record->objective);
    return mx_format("reaches an objective of %#.6g, recovering %.1f%% of the %s with %.4g mol of solvent "
                     "per mol of feed.",
                     record->objective, 100 * recovery(study, record), study->fixed[study->solute].name,
                     record->scalars[MX_SOLVENT_FLOW] / study->settings[MX_FEED_FLOW]);
}

static void append_limit(char **text, const char *before, const mx_study *study, int key, const char *after) {
    bool by_mass = study->by_mass[key];
    mx_append(text, "%s %g%s%s", before, (by_mass ? 100 : 1) * study->settings[key], by_mass ? " wt%" : "",
              after);
}

static char *settings(const mx_study *study) {
    const double *values = study->settings;
    char *text = mx_format("Feed flow\t%g kmol/h\nRaffinate\t", values[MX_FEED_FLOW]);
    if (values[MX_MAX_RAFFINATE_SOLUTE] < 1)
        append_limit(&text, "solute at most", study, MX_MAX_RAFFINATE_SOLUTE, ", ");
    append_limit(&text, "carrier at least", study, MX_MIN_RAFFINATE_CARRIER, "\n");
    if (values[MX_MAX_RAFFINATE_SOLVENT] < 1)
        append_limit(&text, "Solvent loss\tat most", study, MX_MAX_RAFFINATE_SOLVENT, " of the raffinate\n");
    if (values[MX_MIN_RECOVERY] > 0)
        mx_append(&text, "Recovery\tat least %g%% of the solute\n", 100 * values[MX_MIN_RECOVERY]);
    for (int i = 0; i < study->fixed_count; i++)
        if (study->max_recovery[i] > 0)
            mx_append(&text, "Recovery\tat most %g%% of the %s\n", 100 * study->max_recovery[i],
                      study->fixed[i].name);
    if (mx_extraction_stages(study) > 1)
        mx_append(&text, "Stages\t%d\n", mx_extraction_stages(study));
    mx_append(&text, "Each solvent\tat least %g of the blend and %g of the mixer", study->min_fraction,
              values[MX_MIN_MIXER_FRACTION]);
    return text;
}

static const char *axis(const mx_study *study) {
    return mx_extraction_counts_mass(study) ? "Solvent (kg per kg of feed)" : "Extraction objective";
}

static const mx_stream_kind streams[] = {
    {"feed", MX_FIXED_COMPONENTS, .compose = compose_feed},
    {"blend", MX_SOLVENT_COMPONENTS, .compose = compose_blend},
    {"mixer", MX_ALL_COMPONENTS, .compose = compose_mixer, .two_liquids = true},
    {"extract", MX_ALL_COMPONENTS, .compose = compose_extract},
    {"raffinate", MX_ALL_COMPONENTS, .compose = compose_raffinate},
    {0},
};

static const char *const violations[] = {
    "a flow is negative",
    "the raffinate vanishes before it meets max_raffinate_solute",
    "the raffinate holds too little carrier",
    "the raffinate's solvent exceeds max_raffinate_solvent",
    "a solvent is below min_mixer_fraction",
    "no flow that leaves two liquids removes enough of the solute",
    "a stage's two liquids are too nearly alike",
    "the recovery is below min_recovery",
    "a component's recovery exceeds its max_recovery",
};
_Static_assert(MX_VIOLATES_OWN + MX_COUNT_OF(violations) <= MX_CONSTRAINT_COUNT, "too many constraints");

static const char *const objectives[] = {
    [MX_WEIGHTED] = "weighted", [MX_SOLVENT_MASS] = "solvent_mass", NULL};

/* The paper's problem keeps its own, faster NLP. With several stages, the feed stage's raffinate is not in a
 * row, so its figures are stored. */
static const mx_problem *variant(const mx_study *study) {
    static const mx_gdp_problem no_minlp;
    static mx_problem variants[2][2];
    if (mx_settings_format_version(study) < 3)
        return &mx_extraction;
    bool several = mx_extraction_stages(study) > 1, by_mass = mx_extraction_counts_mass(study);
    mx_problem *column = &variants[several][by_mass];
    *column = mx_extraction;
    column->nlp = several ? &mx_extractor_nlp : &mx_one_stage_nlp;
    column->words.heading = by_mass ? "Solvent (kg/kg)" : column->words.heading;
    if (several) {
        column->scalars[MX_DISTRIBUTION] =
            (mx_scalar_field){.name = "distribution", .heading = "Distribution"};
        column->scalars[MX_SELECTIVITY] = (mx_scalar_field){.name = "selectivity", .heading = "Selectivity"};
        column->measures[1] = column->measures[3];
        column->measures[2].name = NULL;
        column->prover = NULL;
        column->minlp = &no_minlp;
        column->words.unsupported = "`stages` above 1";
    }
    return column;
}

const mx_problem mx_extraction = {
    .name = "extraction",
    .has_feed = true,
    .minimize = true,
    .liquids_coexist = true,
    .unbounded = true,
    .keys = MX_KEYS(
        {"feed_flow", MX_QUANTITY_FLOW, true, 0, 1e-30, 1e30,
         .range = "above 0, within the limits of 1e-30 and 1e30"},
        {"max_raffinate_solute", MX_QUANTITY_ANY_FRACTION, false, 1, DBL_TRUE_MIN, 1,
         .range = "above 0: no stage removes all of the solute", .role = MX_KEY_TARGET, .lifted = 1},
        {"min_raffinate_carrier", MX_QUANTITY_ANY_FRACTION, false, 0.5, 0, 1 - DBL_EPSILON / 2,
         .range = "below 1: no raffinate is pure", .role = MX_KEY_LIMIT},
        {"max_raffinate_solvent", MX_QUANTITY_ANY_FRACTION, false, 1, DBL_TRUE_MIN, 1,
         "above 0: some solvent always dissolves", .bounds_composition = true, .role = MX_KEY_LIMIT,
         .lifted = 1},
        {"min_mixer_fraction", MX_QUANTITY_FRACTION, .bounds_composition = true, .role = MX_KEY_LIMIT},
        {"weights.solvent_flow", MX_QUANTITY_NUMBER, false, 1, 1e-12, 1e12,
         .range = "above 0 (1e-12 to 1e12), or nothing limits the flow",
         .implies = {"objective", MX_WEIGHTED}},
        {"weights.extract_carrier", MX_QUANTITY_NUMBER, false, 1, 0, 1e12, .range = "from 0 to 1e12",
         .implies = {"objective", MX_WEIGHTED}},
        {"weights.extract_solute", MX_QUANTITY_NUMBER, false, 1, 0, 1e12,
         .range = "from 0 to 1e12; the objective subtracts that term", .implies = {"objective", MX_WEIGHTED}},
        {"stages", MX_QUANTITY_COUNT, false, 1, 1, MX_MAX_STAGES, "from 1 to 20", .added_in = 3},
        {"objective", MX_QUANTITY_CHOICE, .choices = objectives, .added_in = 3},
        {"min_recovery", MX_QUANTITY_SHARE, false, 0, 0, 1 - 1e-12,
         "below 1: no number of stages recovers all of the solute", .added_in = 3, .role = MX_KEY_TARGET}),
    .variant = variant,
    .validate = validate,
    .scalars = MX_SCALARS({.name = "solvent_flow", .heading = "Solvent flow (kmol/h)"},
                          {.name = "raffinate_flow", .heading = "(kmol/h)"}),
    .measures = MX_SCALARS({"recovery", "Recovery", recovery}, {"distribution", "Distribution", distribution},
                           {"selectivity", "Selectivity", selectivity},
                           {"solvent_loss", "Solvent loss (kg/t)", solvent_loss}),
    .vectors = MX_VECTORS({"extract", MX_ALL_COMPONENTS}, {"raffinate", MX_ALL_COMPONENTS}),
    .streams = streams,
    .old_measure_count = 1,
    .floor_stream = 1,
    .read_limits = read_limits,
    .staging = &mx_extraction_staging,
    .marks = mx_extraction_marks,
    .words = {goal,
              objective,
              outcome,
              achievement,
              settings,
              axis,
              .heading = "Objective",
              .fixed = "feed",
              "in the feed",
              {"Mole fraction", "Mass fraction"},
              .table_note = "",
              .stable = "no third liquid forms",
              .unstable = "a third liquid forms",
              .instability = "the blend splits or a third liquid forms",
              .accuracy =
                  "This is a model's prediction. Against measurements near 25 C, half of the partition "
                  "coefficients were within a factor of 2 to 3 and some were off by 100 or more, though one "
                  "solute's solvents mostly came in the right order. Use it to choose what to measure.",
              .no_equilibrium = "no split into an extract and a raffinate was found",
              .violations = violations},
    .nlp = &mx_extraction_nlp,
    .prover = &mx_extraction_prover,
    .minlp = &mx_extraction_minlp,
};
