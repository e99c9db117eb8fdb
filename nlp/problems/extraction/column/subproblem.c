#include <string.h>

#include "nlp/problems/extraction/column/nlp.h"
#include "nlp/problems/extraction/column/profile.h"
#include "nlp/problems/extraction/column/scan.h"
#include "nlp/problems/extraction/subproblem.h"

static bool prepare(mx_subproblem *subproblem) {
    bool has_blend = mx_extraction_prepare(subproblem);
    subproblem->thorough = true;
    subproblem->may_stall = mx_extraction_stages(subproblem->study) > 1;
    mx_extractor_begin(subproblem);
    return has_blend;
}

static void to_record(const mx_subproblem *subproblem, const double *x, mx_record *record) {
    mx_extractor_workspace *work = subproblem->workspace;
    double solvents[MX_MAX_SIZE];
    for (int k = 0; k < subproblem->size; k++)
        solvents[k] = mx_max(x[k], MX_LEAST_SOLVENT * MX_TRACE_FRACTION);
    if (!mx_extractor_move(work, solvents)) {
        mx_record_reset(record, record->status);
        return;
    }
    mx_extractor_to_record(&work->column, &work->current, record);
    mx_extractor_remember(work, &work->current);
}

static void from_record(const mx_subproblem *subproblem, const mx_record *record, double *x) {
    mx_extractor_workspace *work = subproblem->workspace;
    mx_cascade cascade;
    if (!mx_extractor_trace(&work->column, record, &cascade))
        mx_extractor_sketch(&work->column, record, &cascade);
    memcpy(x, cascade.solvents, (size_t)subproblem->size * sizeof *x);
    mx_extractor_remember(work, &cascade);
}

/* Balances are relative to each component's own flow, or a trace of solute would not be tested at all. */
static void recheck_stage(const mx_extractor *column, const mx_cascade *cascade, int j,
                          mx_violation *violation) {
    mx_cascade_stage stage = cascade->stages[j];
    mx_vector potentials[MX_PHASE_COUNT];
    column->kernels->potentials(column->mixture, MX_PHASE_COUNT, stage.x, potentials);
    double sums[MX_PHASE_COUNT] = {0}, total = stage.flows[MX_EXTRACT] + stage.flows[MX_RAFFINATE];
    for (int i = 0; i < column->mixture->count; i++) {
        double out = 0;
        for (int phase = 0; phase < MX_PHASE_COUNT; phase++) {
            out += stage.flows[phase] * stage.x[phase][i];
            sums[phase] += stage.x[phase][i];
        }
        /* A record gives the extract's flow as a difference, to rounding in the total. */
        double in = mx_cascade_inflow(column, cascade, j, i),
               noise = 1e-10 * total * (stage.x[0][i] + stage.x[1][i]);
        mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM, (fabs(out - in) - noise) / in);
        mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM, fabs(potentials[0][i] - potentials[1][i]));
    }
    for (int phase = 0; phase < MX_PHASE_COUNT; phase++) {
        mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM, fabs(sums[phase] - 1));
        mx_violation_note(violation, MX_VIOLATES_FLOWS, -stage.flows[phase] / total);
        if (j != (phase == MX_EXTRACT ? 0 : column->stage_count - 1))
            mx_violation_note(violation, MX_VIOLATES_FLOWS, MX_LEAST_INNER_FLOW - stage.flows[phase]);
    }
}

/* Every field of the record is what its stages give. */
static void recheck_fields(const mx_extractor *column, const mx_cascade *cascade, const mx_record *record,
                           mx_violation *violation) {
    mx_record again = *record;
    mx_extractor_to_record(column, cascade, &again);
    double total = column->study->settings[MX_FEED_FLOW] + record->scalars[MX_SOLVENT_FLOW];
    for (int k = 0; column->study->problem->scalars[k].name; k++)
        mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM,
                          fabs(record->scalars[k] - again.scalars[k]) /
                              (k == MX_RAFFINATE_FLOW ? total : again.scalars[k]));
    for (int phase = 0; phase < MX_PHASE_COUNT; phase++)
        for (int i = 0; i < column->mixture->count; i++)
            mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM,
                              fabs(mx_max(record->vectors[phase][i], 1e-200) / again.vectors[phase][i] - 1));
    mx_violation_note(violation, MX_VIOLATES_EQUILIBRIUM,
                      fabs(record->objective - again.objective) /
                          (fabs(again.objective) + !mx_extraction_counts_mass(column->study)));
}

static void recheck_limits(const mx_subproblem *subproblem, const mx_cascade *cascade,
                           const mx_record *record, mx_violation *violation) {
    const mx_extractor_workspace *work = subproblem->workspace;
    mx_extraction_recheck_flows(subproblem, record, violation);
    for (const mx_extraction_limit *limit = work->limits; limit < work->limits + work->limit_count; limit++) {
        double excess = mx_extraction_record_share(subproblem->study, limit, record) - limit->most;
        if (violation->constraint == MX_VIOLATES_NOTHING && !(excess <= MX_RECHECK_TOLERANCE * limit->most))
            *violation = (mx_violation){limit->constraint, excess};
    }
    for (int j = 0; j < work->column.stage_count; j++)
        mx_violation_note(violation, MX_VIOLATES_CARRIER_GAP,
                          MX_MIN_CARRIER_GAP - mx_cascade_gap(&work->column, &cascade->stages[j]));
}

/* The least tangent-plane distance of any stage's liquid, with its split; 0 if all are stable. */
static double deepest_split(const mx_subproblem *subproblem, const mx_extractor *column,
                            const mx_cascade *cascade, mx_split *split) {
    double deepest = 0;
    for (int k = 0; k < MX_PHASE_COUNT * column->stage_count; k++) {
        const mx_cascade_stage *stage = &cascade->stages[k / MX_PHASE_COUNT];
        const double *liquids[] = {stage->x[0], stage->x[1]};
        mx_split found;
        double distance = mx_subproblem_test_liquid(subproblem, k % MX_PHASE_COUNT, liquids, &found);
        if (distance < deepest) {
            deepest = distance;
            *split = found;
            split->place = k / MX_PHASE_COUNT;
        }
    }
    return deepest;
}

static mx_violation recheck(const mx_subproblem *subproblem, mx_record *record, mx_split *split) {
    const mx_extractor *column = &((const mx_extractor_workspace *)subproblem->workspace)->column;
    mx_cascade cascade;
    if (!isfinite(record->objective) || !(mx_extractor_recall(subproblem->workspace, record, &cascade) ||
                                          mx_extractor_trace(column, record, &cascade)))
        return (mx_violation){MX_VIOLATES_EQUILIBRIUM, NAN};
    mx_violation violation = {0};
    for (int j = 0; j < column->stage_count; j++)
        recheck_stage(column, &cascade, j, &violation);
    recheck_fields(column, &cascade, record, &violation);
    recheck_limits(subproblem, &cascade, record, &violation);
    mx_subproblem_recheck_blend(subproblem, record->blend, &violation);
    mx_split found;
    double distance = deepest_split(subproblem, column, &cascade, &found);
    record->solution_stable = distance == 0;
    if (distance < 0 && subproblem->must_be_stable && violation.constraint == MX_VIOLATES_NOTHING) {
        violation = (mx_violation){MX_VIOLATES_THIRD_LIQUID, -distance};
        *split = found;
    }
    mx_phase phase;
    record->blend_stable =
        mx_stability_test(subproblem->kernels, &subproblem->blend_mixture, record->blend, NULL, &phase);
    return violation;
}

/* The first sweep is never made, since every search is thorough. */
#define COLUMN_SEARCH                                                                                        \
    .sweep_count = 4,                                                                                        \
    .sweeps = {[1] = {{0, 0, 23, 10, 6, 5, 4, 3, 3}, true, mx_extractor_scan},                               \
               [2] = {{0, 0, 67, 15, 8, 6, 5, 4, 4}, true, mx_extractor_scan_expulsion},                     \
               [3] = {{0, 0, 23, 10, 6, 5, 4, 3, 3}, false, mx_extractor_scan_beyond}},                      \
    .workspace_size = sizeof(mx_extractor_workspace), .prepare = prepare, .recheck = recheck,                \
    .relax = mx_extraction_relax, .target = MX_VIOLATES_TARGET

const mx_problem_nlp mx_extractor_nlp = {COLUMN_SEARCH, .define = mx_extractor_define, .to_record = to_record,
                                         .from_record = from_record};

/* One stage fits in the NLP whole, which is surer near a plait point. */
const mx_problem_nlp mx_one_stage_nlp = {COLUMN_SEARCH, .define = mx_extraction_define,
                                         .to_record = mx_extraction_to_record,
                                         .from_record = mx_extraction_from_record};
