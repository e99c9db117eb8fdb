#include "nlp/problems/extraction/subproblem.h"

#include <string.h>

static bool is_water(const mx_compound *compound) {
    return compound->group_count == 1 && strcmp(compound->groups[0].subgroup.name, "H2O") == 0;
}

/* The first search takes the least solvent that meets the solute limit to be best. That is safe for a dilute
 * feed of one liquid that needs real cleaning, when solvent is what costs most and little else is asked. An
 * organic carrier mixes with most blends, which leaves slivers of feasible ground that only a thorough search
 * finds. */
bool mx_extraction_is_routine(const mx_subproblem *subproblem) {
    const mx_study *study = subproblem->study;
    const mx_extraction_settings *settings = &study->extraction;
    return is_water(&study->fixed[settings->carrier]) &&
           settings->flow_weight >= mx_max(settings->carrier_weight, settings->solute_weight) &&
           settings->max_raffinate_solvent >= 1 && settings->min_mixer_fraction <= 0.01 &&
           settings->feed_fractions[settings->carrier] >= 0.9 &&
           settings->feed_fractions[study->solute] >= 3 * settings->max_raffinate_solute &&
           subproblem->fixed_stable;
}

static bool prepare(mx_subproblem *subproblem) {
    const mx_study *study = subproblem->study;
    subproblem->liquid_mixtures[MX_EXTRACT] = subproblem->liquid_mixtures[MX_RAFFINATE] =
        &subproblem->mixture;
    subproblem->must_be_stable = true;
    subproblem->liquids_coexist = true;
    subproblem->thorough = !mx_extraction_is_routine(subproblem);
    for (int i = 0; i < subproblem->size; i++)
        subproblem->min_blend[i] = mx_max(subproblem->min_blend[i], study->min_fraction);
    return mx_subproblem_has_blend(subproblem);
}

static void to_record(const mx_subproblem *subproblem, const double *x, mx_record *record) {
    double solvent = 0, feed_flow = subproblem->study->extraction.feed_flow;
    for (int i = 0; i < subproblem->size; i++)
        solvent += x[i];
    for (int i = 0; i < subproblem->size; i++)
        record->blend[i] = x[i] / solvent;
    mx_extraction_liquids(subproblem, x, record->extract, record->raffinate);
    record->solvent_flow = solvent * feed_flow;
    record->raffinate_flow = x[mx_extraction_flows(subproblem) + 1] * feed_flow;
    record->objective = mx_extraction_objective(subproblem->study, solvent, record->extract);
}

static void from_record(const mx_subproblem *subproblem, const mx_record *record, double *x) {
    double feed_flow = subproblem->study->extraction.feed_flow, solvent = record->solvent_flow / feed_flow;
    for (int i = 0; i < subproblem->size; i++)
        x[i] = solvent * record->blend[i];
    for (int i = 0; i < subproblem->mixture.count; i++)
        x[subproblem->size + i] =
            log(mx_max(record->extract[i], 1e-100) / mx_max(record->raffinate[i], 1e-100));
    double *flows = x + mx_extraction_flows(subproblem);
    flows[1] = record->raffinate_flow / feed_flow;
    flows[0] = 1 + solvent - flows[1];
}

static void recheck_equilibrium(const mx_subproblem *subproblem, const mx_record *record,
                                mx_violation *violation) {
    const mx_study *study = subproblem->study;
    double feed = study->extraction.feed_flow, total = feed + record->solvent_flow;
    double extract_flow = total - record->raffinate_flow, extract_sum = 0, raffinate_sum = 0;
    mx_vector x[MX_LIQUIDS], potentials[MX_LIQUIDS];
    memcpy(x[MX_EXTRACT], record->extract, sizeof x[0]);
    memcpy(x[MX_RAFFINATE], record->raffinate, sizeof x[0]);
    subproblem->kernels->potentials(&subproblem->mixture, MX_LIQUIDS, x, potentials);
    for (int i = 0; i < subproblem->mixture.count; i++) {
        double in = i < study->fixed_count ? feed * study->extraction.feed_fractions[i]
                                           : record->solvent_flow * record->blend[i - study->fixed_count];
        double out = extract_flow * record->extract[i] + record->raffinate_flow * record->raffinate[i];
        mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM, fabs(in - out) / total);
        mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM, fabs(potentials[0][i] - potentials[1][i]));
        extract_sum += record->extract[i];
        raffinate_sum += record->raffinate[i];
    }
    mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM, fabs(extract_sum - 1));
    mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM, fabs(raffinate_sum - 1));
    double objective = mx_extraction_objective(study, record->solvent_flow / feed, record->extract);
    mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM,
                      fabs(record->objective - objective) / (1 + fabs(objective)));
    mx_violation_note(violation, MX_VIOLATES_FLOWS, -mx_min(extract_flow, record->raffinate_flow) / total);
}

static void recheck_limits(const mx_subproblem *subproblem, const mx_record *record,
                           mx_violation *violation) {
    const mx_study *study = subproblem->study;
    const mx_extraction_settings *settings = &study->extraction;
    double lost = 0, solvent_share = record->solvent_flow / (settings->feed_flow + record->solvent_flow);
    for (int i = 0; i < subproblem->size; i++) {
        lost += record->raffinate[study->fixed_count + i];
        mx_violation_note(violation, MX_VIOLATES_MIN_FRACTION, study->min_fraction - record->blend[i]);
        mx_violation_note(violation, MX_VIOLATES_MIN_MIXER_FRACTION,
                          settings->min_mixer_fraction - solvent_share * record->blend[i]);
    }
    double least_carrier =
        mx_max(settings->min_raffinate_carrier, record->extract[settings->carrier] + MX_MIN_CARRIER_GAP);
    mx_violation_note(violation, MX_VIOLATES_MAX_RAFFINATE_SOLUTE,
                      record->raffinate[study->solute] - settings->max_raffinate_solute);
    mx_violation_note(violation, MX_VIOLATES_MIN_RAFFINATE_CARRIER,
                      least_carrier - record->raffinate[settings->carrier]);
    mx_violation_note(violation, MX_VIOLATES_MAX_RAFFINATE_SOLVENT, lost - settings->max_raffinate_solvent);
}

static mx_violation recheck(const mx_subproblem *subproblem, mx_record *record, mx_split *split) {
    mx_violation violation = {0};
    recheck_equilibrium(subproblem, record, &violation);
    recheck_limits(subproblem, record, &violation);
    mx_subproblem_recheck_blend(subproblem, record->blend, &violation);
    const double *liquids[MX_LIQUIDS] = {record->extract, record->raffinate};
    record->solution_stable = mx_subproblem_recheck_liquid(subproblem, MX_EXTRACT, liquids,
                                                           MX_VIOLATES_THIRD_LIQUID, &violation, split) &&
                              mx_subproblem_recheck_liquid(subproblem, MX_RAFFINATE, liquids,
                                                           MX_VIOLATES_THIRD_LIQUID, &violation, split);
    mx_phase phase;
    record->blend_stable =
        mx_stability_test(subproblem->kernels, &subproblem->blend_mixture, record->blend, NULL, &phase);
    return violation;
}

static void relax(mx_study *study, bool wholly) {
    if (wholly)
        study->extraction.max_raffinate_solute = 1;
    study->min_fraction = 0;
    study->extraction.min_mixer_fraction = 0;
    study->extraction.min_raffinate_carrier = 0;
    study->extraction.max_raffinate_solvent = 1;
}

const mx_problem mx_problem_extraction = {
    .sweep_count = 5,
    .sweeps = {{{0, 0, 15, 7, 5, 4, 4, 3, 3}, false, mx_extraction_scan_limit},
               {{0, 0, 47, 14, 8, 6, 5, 4, 4}, false, mx_extraction_scan_limit},
               {{0, 0, 23, 9, 6, 4, 4, 3, 3}, true, mx_extraction_scan_flows},
               {{0, 0, 23, 9, 6, 4, 4, 3, 3}, true, mx_extraction_scan_expulsion},
               {{0, 0, 150, 33, 13, 9, 7, 6, 5}, false, mx_extraction_scan_slivers}},
    .prepare = prepare,
    .define = mx_extraction_define,
    .liquids = mx_extraction_liquids,
    .to_record = to_record,
    .from_record = from_record,
    .recheck = recheck,
    .relax = relax,
};
