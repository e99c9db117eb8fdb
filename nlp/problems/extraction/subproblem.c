#include "nlp/problems/extraction/subproblem.h"

#include <string.h>

#include "nlp/problems/extraction/scan.h"

bool mx_extraction_prepare(mx_subproblem *subproblem) {
    const mx_study *study = subproblem->study;
    subproblem->liquid_mixtures[MX_EXTRACT] = subproblem->liquid_mixtures[MX_RAFFINATE] =
        &subproblem->mixture;
    mx_stage_limits *limits = subproblem->workspace;
    int count = mx_extraction_limits(study, subproblem->size, limits->others);
    limits->count = 0;
    for (int k = 0; k < count; k++)
        if (limits->others[k].whole != MX_OF_MOLES)
            limits->others[limits->count++] = limits->others[k];
    subproblem->must_be_stable = true;
    subproblem->liquids_coexist = true;
    subproblem->thorough = !mx_extraction_is_routine(subproblem);
    for (int i = 0; i < subproblem->size; i++)
        subproblem->min_blend[i] = mx_max(subproblem->min_blend[i], study->min_fraction);
    return mx_subproblem_has_blend(subproblem, 0);
}

void mx_extraction_to_record(const mx_subproblem *subproblem, const double *x, mx_record *record) {
    double solvent = 0, feed_flow = subproblem->study->settings[MX_FEED_FLOW];
    for (int i = 0; i < subproblem->size; i++)
        solvent += x[i];
    for (int i = 0; i < subproblem->size; i++)
        record->blend[i] = x[i] / solvent;
    mx_extraction_liquids(subproblem, x, record->vectors[MX_EXTRACT], record->vectors[MX_RAFFINATE]);
    record->scalars[MX_SOLVENT_FLOW] = solvent * feed_flow;
    record->scalars[MX_RAFFINATE_FLOW] = x[mx_extraction_flows(subproblem) + 1] * feed_flow;
    record->objective = mx_extraction_counts_mass(subproblem->study)
                            ? mx_extraction_record_objective(subproblem->study, record)
                            : mx_extraction_weighted(subproblem->study, solvent, record->vectors[MX_EXTRACT]);
}

void mx_extraction_from_record(const mx_subproblem *subproblem, const mx_record *record, double *x) {
    double feed_flow = subproblem->study->settings[MX_FEED_FLOW],
           solvent = record->scalars[MX_SOLVENT_FLOW] / feed_flow;
    for (int i = 0; i < subproblem->size; i++)
        x[i] = solvent * record->blend[i];
    for (int i = 0; i < subproblem->mixture.count; i++)
        x[subproblem->size + i] = log(mx_max(record->vectors[MX_EXTRACT][i], 1e-100) /
                                      mx_max(record->vectors[MX_RAFFINATE][i], 1e-100));
    double *flows = x + mx_extraction_flows(subproblem);
    flows[1] = record->scalars[MX_RAFFINATE_FLOW] / feed_flow;
    flows[0] = 1 + solvent - flows[1];
}

static void recheck_equilibrium(const mx_subproblem *subproblem, const mx_record *record,
                                mx_violation *violation) {
    const mx_study *study = subproblem->study;
    double feed = study->settings[MX_FEED_FLOW], total = feed + record->scalars[MX_SOLVENT_FLOW];
    double extract_flow = total - record->scalars[MX_RAFFINATE_FLOW], extract_sum = 0, raffinate_sum = 0;
    mx_vector x[MX_LIQUIDS], potentials[MX_LIQUIDS];
    memcpy(x[MX_EXTRACT], record->vectors[MX_EXTRACT], sizeof x[0]);
    memcpy(x[MX_RAFFINATE], record->vectors[MX_RAFFINATE], sizeof x[0]);
    subproblem->kernels->potentials(&subproblem->mixture, MX_LIQUIDS, x, potentials);
    for (int i = 0; i < subproblem->mixture.count; i++) {
        double in = i < study->fixed_count
                        ? feed * study->feed_fractions[i]
                        : record->scalars[MX_SOLVENT_FLOW] * record->blend[i - study->fixed_count];
        double out = extract_flow * record->vectors[MX_EXTRACT][i] +
                     record->scalars[MX_RAFFINATE_FLOW] * record->vectors[MX_RAFFINATE][i];
        mx_violation_note_fraction(violation, MX_VIOLATES_EQUILIBRIUM, fabs(in - out) / total,
                                   i < study->fixed_count ? in / total : 1);
        mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM, fabs(potentials[0][i] - potentials[1][i]));
        extract_sum += record->vectors[MX_EXTRACT][i];
        raffinate_sum += record->vectors[MX_RAFFINATE][i];
    }
    mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM, fabs(extract_sum - 1));
    mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM, fabs(raffinate_sum - 1));
    double objective =
        mx_extraction_weighted(study, record->scalars[MX_SOLVENT_FLOW] / feed, record->vectors[MX_EXTRACT]);
    mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM,
                      fabs(record->objective - objective) / (1 + fabs(objective)));
    mx_violation_note(violation, MX_VIOLATES_FLOWS,
                      -mx_min(extract_flow, record->scalars[MX_RAFFINATE_FLOW]) / total);
}

void mx_extraction_recheck_flows(const mx_subproblem *subproblem, const mx_record *record,
                                 mx_violation *violation) {
    const mx_study *study = subproblem->study;
    const double *settings = study->settings;
    double solvent_share =
        record->scalars[MX_SOLVENT_FLOW] / (settings[MX_FEED_FLOW] + record->scalars[MX_SOLVENT_FLOW]);
    for (int i = 0; i < subproblem->size; i++) {
        mx_violation_note_fraction(violation, MX_VIOLATES_MIN_FRACTION,
                                   study->min_fraction - record->blend[i], study->min_fraction);
        mx_violation_note_fraction(violation, MX_VIOLATES_MIN_MIXER_FRACTION,
                                   settings[MX_MIN_MIXER_FRACTION] - solvent_share * record->blend[i],
                                   settings[MX_MIN_MIXER_FRACTION]);
    }
}

static void recheck_limits(const mx_subproblem *subproblem, const mx_record *record,
                           mx_violation *violation) {
    const mx_study *study = subproblem->study;
    const double *settings = study->settings;
    double lost = 0;
    for (int i = 0; i < subproblem->size; i++)
        lost += record->vectors[MX_RAFFINATE][study->fixed_count + i];
    mx_extraction_recheck_flows(subproblem, record, violation);
    double least_carrier = mx_max(settings[MX_MIN_RAFFINATE_CARRIER],
                                  record->vectors[MX_EXTRACT][study->carrier] + MX_MIN_CARRIER_GAP);
    mx_violation_note_fraction(violation, MX_VIOLATES_MAX_RAFFINATE_SOLUTE,
                               record->vectors[MX_RAFFINATE][study->solute] -
                                   settings[MX_MAX_RAFFINATE_SOLUTE],
                               settings[MX_MAX_RAFFINATE_SOLUTE]);
    mx_violation_note(violation, MX_VIOLATES_MIN_RAFFINATE_CARRIER,
                      least_carrier - record->vectors[MX_RAFFINATE][study->carrier]);
    mx_violation_note_fraction(violation, MX_VIOLATES_MAX_RAFFINATE_SOLVENT,
                               lost - settings[MX_MAX_RAFFINATE_SOLVENT], settings[MX_MAX_RAFFINATE_SOLVENT]);
}

static mx_violation recheck(const mx_subproblem *subproblem, mx_record *record, mx_split *split) {
    mx_violation violation = {0};
    recheck_equilibrium(subproblem, record, &violation);
    recheck_limits(subproblem, record, &violation);
    mx_subproblem_recheck_blend(subproblem, record->blend, &violation);
    const double *liquids[MX_LIQUIDS] = {record->vectors[MX_EXTRACT], record->vectors[MX_RAFFINATE]};
    record->solution_stable = mx_subproblem_recheck_liquid(subproblem, MX_EXTRACT, liquids,
                                                           MX_VIOLATES_THIRD_LIQUID, &violation, split) &&
                              mx_subproblem_recheck_liquid(subproblem, MX_RAFFINATE, liquids,
                                                           MX_VIOLATES_THIRD_LIQUID, &violation, split);
    mx_phase phase;
    record->blend_stable =
        mx_stability_test(subproblem->kernels, &subproblem->blend_mixture, record->blend, NULL, &phase);
    return violation;
}

void mx_extraction_relax(mx_study *study, bool wholly) {
    if (wholly) {
        study->settings[MX_MAX_RAFFINATE_SOLUTE] = 1;
        study->settings[MX_MIN_RECOVERY] = 0;
    }
    memset(study->max_recovery, 0, sizeof study->max_recovery);
    study->min_fraction = 0;
    study->settings[MX_MIN_MIXER_FRACTION] = 0;
    study->settings[MX_MIN_RAFFINATE_CARRIER] = 0;
    study->settings[MX_MAX_RAFFINATE_SOLVENT] = 1;
}

const mx_problem_nlp mx_extraction_nlp = {
    .sweep_count = 5,
    .sweeps = {{{0, 0, 15, 7, 5, 4, 4, 3, 3}, false, mx_extraction_scan_limit},
               {{0, 0, 47, 14, 8, 6, 5, 4, 4}, false, mx_extraction_scan_limit},
               {{0, 0, 23, 9, 6, 4, 4, 3, 3}, true, mx_extraction_scan_flows},
               {{0, 0, 23, 9, 6, 4, 4, 3, 3}, true, mx_extraction_scan_expulsion},
               {{0, 0, 150, 33, 13, 9, 7, 6, 5}, false, mx_extraction_scan_finely}},
    .workspace_size = sizeof(mx_stage_limits),
    .prepare = mx_extraction_prepare,
    .define = mx_extraction_define,
    .liquids = mx_extraction_liquids,
    .to_record = mx_extraction_to_record,
    .from_record = mx_extraction_from_record,
    .recheck = recheck,
    .relax = mx_extraction_relax,
    .target = MX_VIOLATES_MAX_RAFFINATE_SOLUTE,
};
