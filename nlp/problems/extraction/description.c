#include "nlp/problems/extraction/description.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/stream.h"

static bool validate(const mx_inspection *check) {
    const mx_study *study = check->study;
    double fed = study->feed_fractions[study->solute], limit = study->settings[MX_MAX_RAFFINATE_SOLUTE],
           least = study->settings[MX_MIN_MIXER_FRACTION];
    return mx_holds(check, limit < fed, "max_raffinate_solute", "feed",
                    "the feed, with %g of solute, already meets max_raffinate_solute %g and needs no solvent",
                    fed, limit) &&
           mx_holds(
               check, least >= 0 && least * study->max_size < 1, "min_mixer_fraction", "max_size",
               "min_mixer_fraction %g cannot be met by %d solvents beside the feed; lower it or max_size",
               least, study->max_size);
}

static double extract_flow(const mx_study *study, const mx_record *record) {
    return study->settings[MX_FEED_FLOW] + record->scalars[MX_SOLVENT_FLOW] -
           record->scalars[MX_RAFFINATE_FLOW];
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
    return extract_flow(study, record);
}

static double compose_raffinate(const mx_study *study, const mx_record *record, double *x) {
    memcpy(x, record->vectors[MX_RAFFINATE], (size_t)mx_component_count(study, record) * sizeof *x);
    return record->scalars[MX_RAFFINATE_FLOW];
}

/* The fraction of the feed's solute that leaves in the extract. */
static double recovery(const mx_study *study, const mx_record *record) {
    double fed = study->settings[MX_FEED_FLOW] * study->feed_fractions[study->solute];
    return extract_flow(study, record) * record->vectors[MX_EXTRACT][study->solute] / fed;
}

static int read_limits(const mx_study *study, const mx_record *record, int solvent, mx_reading *readings) {
    const double *settings = study->settings, *raffinate = record->vectors[MX_RAFFINATE];
    if (solvent >= 0) {
        double mixer[MX_MAX_COMPONENTS];
        compose_mixer(study, record, mixer);
        *readings = (mx_reading){"min_mixer_fraction", mixer[study->fixed_count + solvent],
                                 settings[MX_MIN_MIXER_FRACTION]};
        return readings->limit > 0;
    }
    double carrier = raffinate[study->carrier], lost = 0;
    for (int i = 0; i < record->size; i++)
        lost += raffinate[study->fixed_count + i];
    const mx_reading all[] = {
        {"max_raffinate_solute", raffinate[study->solute], settings[MX_MAX_RAFFINATE_SOLUTE]},
        {"min_raffinate_carrier", carrier, settings[MX_MIN_RAFFINATE_CARRIER]},
        {"carrier_gap", carrier - record->vectors[MX_EXTRACT][study->carrier], MX_MIN_CARRIER_GAP},
        {"max_raffinate_solvent", lost, settings[MX_MAX_RAFFINATE_SOLVENT]},
        {"raffinate_flow", record->scalars[MX_RAFFINATE_FLOW] / settings[MX_FEED_FLOW], 0},
        {"extract_flow", extract_flow(study, record) / settings[MX_FEED_FLOW], 0}};
    _Static_assert(MX_COUNT_OF(all) <= MX_MAX_READINGS, "too many readings");
    memcpy(readings, all, sizeof all);
    return MX_COUNT_OF(all);
}

static char *goal(const mx_study *study) {
    return mx_format("Extraction of %s from %s at %g K", study->fixed[study->solute].name,
                     study->fixed[study->carrier].name, study->temperature);
}

static char *objective(const mx_study *study) {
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
    return mx_format("Recovery: %.2f%% of the %s leaves in the extract", 100 * recovery(study, record),
                     study->fixed[study->solute].name);
}

static char *achievement(const mx_study *study, const mx_record *record) {
    return mx_format("reaches an objective of %#.6g, recovering %.1f%% of the %s with %.4g mol of solvent "
                     "per mol of feed.",
                     record->objective, 100 * recovery(study, record), study->fixed[study->solute].name,
                     record->scalars[MX_SOLVENT_FLOW] / study->settings[MX_FEED_FLOW]);
}

static char *settings(const mx_study *study) {
    const double *values = study->settings;
    char *text =
        mx_format("Feed flow\t%g\nRaffinate\tsolute at most %g, carrier at least %g\n", values[MX_FEED_FLOW],
                  values[MX_MAX_RAFFINATE_SOLUTE], values[MX_MIN_RAFFINATE_CARRIER]);
    if (values[MX_MAX_RAFFINATE_SOLVENT] < 1)
        mx_append(&text, "Solvent loss\tat most %g of the raffinate\n", values[MX_MAX_RAFFINATE_SOLVENT]);
    mx_append(&text, "Each solvent\tat least %g of the blend and %g of the mixer", study->min_fraction,
              values[MX_MIN_MIXER_FRACTION]);
    return text;
}

static const char *axis(const mx_study *study) {
    (void)study;
    return "Extraction objective";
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
};
_Static_assert(MX_VIOLATES_OWN + MX_COUNT_OF(violations) <= MX_CONSTRAINT_COUNT, "too many constraints");

const mx_problem mx_extraction = {
    .name = "extraction",
    .has_feed = true,
    .minimize = true,
    .liquids_coexist = true,
    .unbounded = true,
    .keys =
        MX_KEYS({"feed_flow", MX_QUANTITY_FLOW, true, 0, 1e-30, 1e30,
                 .range = "above 0, within the limits of 1e-30 and 1e30"},
                {"max_raffinate_solute", MX_QUANTITY_FRACTION, true, 0, DBL_TRUE_MIN, 1,
                 .range = "above 0: one stage never removes all of the solute"},
                {"min_raffinate_carrier", MX_QUANTITY_FRACTION, false, 0.5, 0, 1 - DBL_EPSILON / 2,
                 .range = "below 1: no raffinate is pure"},
                {"max_raffinate_solvent", MX_QUANTITY_FRACTION, false, 1, DBL_TRUE_MIN, 1,
                 "above 0: some solvent always dissolves", .bounds_composition = true},
                {"min_mixer_fraction", MX_QUANTITY_FRACTION, .bounds_composition = true},
                {"weights.solvent_flow", MX_QUANTITY_NUMBER, false, 1, 1e-12, 1e12,
                 .range = "above 0 (1e-12 to 1e12), or nothing limits the flow"},
                {"weights.extract_carrier", MX_QUANTITY_NUMBER, false, 1, 0, 1e12, .range = "from 0 to 1e12"},
                {"weights.extract_solute", MX_QUANTITY_NUMBER, false, 1, 0, 1e12,
                 .range = "from 0 to 1e12; the objective subtracts that term"}),
    .validate = validate,
    .scalars = MX_SCALARS({"solvent_flow", "Solvent flow", NULL}, {"raffinate_flow", NULL, NULL}),
    .measures = MX_SCALARS({"recovery", "Recovery", recovery}),
    .vectors = MX_VECTORS({"extract", MX_ALL_COMPONENTS}, {"raffinate", MX_ALL_COMPONENTS}),
    .streams = streams,
    .floor_stream = 1,
    .read_limits = read_limits,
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
