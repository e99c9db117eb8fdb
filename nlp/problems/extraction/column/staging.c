#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "nlp/problems/extraction/column/profile.h"
#include "nlp/solvers/isotherm.h"
#include "nlp/solvers/solver.h"

enum { LEAST_PLOTTED_STAGES = 8, LINES_BETWEEN_STAGES = 4, LINES_BEYOND = 24 };
static const double SAME_RAFFINATE = 0.1 * MX_RECHECK_TOLERANCE;
static const double ENRICHMENT = 1.08,
                    DEPLETION = 0.7; /* of the solute, from line to line beyond the stages */

/* Near a plait point, the same flows can give a cascade with fewer digits than the search's own. */
static bool leaves_as_recorded(const mx_extractor *column, const mx_cascade *cascade,
                               const mx_record *record) {
    const mx_cascade_stage *last = &cascade->stages[column->stage_count - 1];
    int solute = column->study->solute;
    double recorded = record->scalars[MX_RAFFINATE_FLOW] / column->study->settings[MX_FEED_FLOW] *
                      record->vectors[MX_RAFFINATE][solute];
    return fabs(mx_max(last->flows[MX_RAFFINATE], 0) * last->x[MX_RAFFINATE][solute] - recorded) <=
           SAME_RAFFINATE * recorded;
}

/* The mixture is the caller's, zeroed. False if the stages cannot be found. */
static bool trace_column(const mx_study *study, const mx_record *record, mx_mixture *mixture,
                         mx_extractor *column, mx_cascade *cascade) {
    *column = (mx_extractor){study, mx_isotherm_create(study, record, study->temperature, mixture).kernels,
                             mixture, record->size, mx_extraction_stages(study)};
    bool traced = mx_extractor_trace(column, record, cascade);
    if (traced && leaves_as_recorded(column, cascade, record))
        return true;
    /* A column in which a solvent piles up may be reached only by the way that the search took. */
    mx_solver *solver = mx_solver_create(study);
    mx_record again = *record;
    mx_solver_solve(solver, MX_METHOD_SCREEN, &again);
    mx_cascade searched;
    mx_extractor_sketch(column, record, &searched);
    const mx_cascade *kept = mx_extractor_remembered(mx_solver_workspace(solver), searched.solvents);
    if (!(kept && leaves_as_recorded(column, kept, record)))
        kept =
            !traced && mx_extractor_recall(mx_solver_workspace(solver), record, &searched) ? &searched : NULL;
    if (kept)
        mx_cascade_copy(column, kept, cascade);
    mx_solver_free(solver);
    return traced || kept;
}

static int trace(const mx_study *study, const mx_record *record, mx_stage_streams *stages) {
    mx_mixture *mixture = mx_allocate(1, sizeof *mixture);
    mx_extractor column;
    mx_cascade cascade;
    int count = trace_column(study, record, mixture, &column, &cascade) ? column.stage_count : 0;
    free(mixture);
    for (int j = 0; j < count; j++)
        for (int phase = 0; phase < MX_PHASE_COUNT; phase++)
            stages[j].liquids[phase] =
                mx_stream_make(study, record, cascade.stages[j].x[phase],
                               mx_max(cascade.stages[j].flows[phase], 0) * study->settings[MX_FEED_FLOW]);
    return count;
}

/* Follows a single stage to the split of the given amounts. */
static bool split(const mx_extractor *column, const double *amounts, mx_cascade *single) {
    mx_study fed = *column->study;
    mx_extractor one = *column;
    mx_cascade_slopes slopes;
    memcpy(fed.feed_fractions, amounts, (size_t)fed.fixed_count * sizeof *amounts);
    one.study = &fed;
    one.stage_count = 1;
    return mx_cascade_solve(&one, amounts + fed.fixed_count, single, &slopes);
}

/* Splits mixtures from the middle of one tie line towards that of another or, if they are the same, with more
 * and more of the solute, or less. Stops beyond a raffinate with `richest` of it. */
static int follow(const mx_extractor *column, const mx_record *record, const mx_cascade_stage *from,
                  const mx_cascade_stage *to, double factor, double richest, mx_tie_line *lines) {
    const mx_study *study = column->study;
    mx_cascade single = {.stages = {*from}};
    int count = 0, most = from == to ? LINES_BEYOND : LINES_BETWEEN_STAGES;
    single.stages->flows[MX_EXTRACT] = single.stages->flows[MX_RAFFINATE] = 1;
    for (; count < most && (count == 0 || lines[count - 1].raffinate < richest); count++) {
        mx_vector amounts;
        double share = (double)count / most;
        for (int i = 0; i < column->mixture->count; i++)
            amounts[i] = (1 - share) * (from->x[0][i] + from->x[1][i]) + share * (to->x[0][i] + to->x[1][i]);
        amounts[study->solute] *= pow(factor, count);
        memcpy(single.solvents, amounts + study->fixed_count, (size_t)column->size * sizeof *amounts);
        if (!split(column, amounts, &single))
            break;
        lines[count] = (mx_tie_line){
            mx_stream_make(study, record, single.stages->x[MX_RAFFINATE], 1).mass_fractions[study->solute],
            mx_stream_make(study, record, single.stages->x[MX_EXTRACT], 1).mass_fractions[study->solute]};
    }
    return count;
}

static int tie_lines(const mx_study *study, const mx_record *record, mx_tie_line *lines) {
    _Static_assert(2 * LINES_BEYOND + (MX_MAX_STAGES - 1) * LINES_BETWEEN_STAGES <= MX_MAX_TIE_LINES,
                   "room for every line");
    mx_mixture *mixture = mx_allocate(1, sizeof *mixture);
    mx_extractor column;
    mx_cascade cascade;
    int count = 0;
    if (trace_column(study, record, mixture, &column, &cascade)) {
        const mx_cascade_stage *stage = cascade.stages;
        double fed = mx_stream_of(study, record, study->problem->streams).mass_fractions[study->solute];
        mx_tie_line richer[LINES_BEYOND];
        for (int k = follow(&column, record, stage, stage, ENRICHMENT, fed, richer) - 1; k > 0; k--)
            lines[count++] = richer[k];
        for (; stage < cascade.stages + column.stage_count - 1; stage++)
            count += follow(&column, record, stage, stage + 1, 1, 1, lines + count);
        count += follow(&column, record, stage, stage, DEPLETION, 1, lines + count);
    }
    free(mixture);
    return count;
}

static int solvent_needed(const mx_study *study, const mx_record *record, double *masses) {
    int count = (int)mx_min(mx_max(2 * mx_extraction_stages(study), LEAST_PLOTTED_STAGES), MX_MAX_STAGES);
    for (int stages = 1; stages <= count; stages++) {
        mx_study other = *study;
        other.settings[MX_STAGES] = stages;
        other.settings[MX_EXTRACTION_OBJECTIVE] = MX_SOLVENT_MASS;
        mx_study_choose_variant(&other);
        mx_solver *solver = mx_solver_create(&other);
        mx_record best = *record;
        mx_solver_solve(solver, MX_METHOD_SCREEN, &best);
        mx_solver_free(solver);
        masses[stages - 1] = best.objective;
    }
    return count;
}

const mx_staging mx_extraction_staging = {trace, tie_lines, solvent_needed};
