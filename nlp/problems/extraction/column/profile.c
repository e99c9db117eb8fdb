#include "nlp/problems/extraction/column/profile.h"

#include <string.h>

#include "core/base/memory.h"

static const double SAME_ENDS = 1e-5; /* in ln x: tells solutions apart, which the recheck then tests */
static const double LEAST_FRACTION = 1e-200, LEAST_FLOW = 1e-7, LEAST_FLOW_SHARE = 0.01;
static const double DAMPING = 0.7;
enum { EQUILIBRATING_ROUNDS = 40 };

void mx_extractor_to_record(const mx_extractor *column, const mx_cascade *cascade, mx_record *record) {
    const mx_study *study = column->study;
    const mx_cascade_stage *first = cascade->stages, *last = first + column->stage_count - 1;
    size_t bytes = (size_t)column->mixture->count * sizeof(double);
    double solvent = 0;
    for (int k = 0; k < column->size; k++)
        solvent += cascade->solvents[k];
    for (int k = 0; k < column->size; k++)
        record->blend[k] = cascade->solvents[k] / solvent;
    memcpy(record->vectors[MX_EXTRACT], first->x[MX_EXTRACT], bytes);
    memcpy(record->vectors[MX_RAFFINATE], last->x[MX_RAFFINATE], bytes);
    record->scalars[MX_SOLVENT_FLOW] = solvent * study->settings[MX_FEED_FLOW];
    record->scalars[MX_RAFFINATE_FLOW] = mx_max(last->flows[MX_RAFFINATE], 0) * study->settings[MX_FEED_FLOW];
    record->objective = mx_extraction_record_objective(study, record);
    if (column->stage_count == 1)
        return;
    record->scalars[MX_DISTRIBUTION] =
        mx_extraction_distribution(study, record, first->x[MX_RAFFINATE], study->solute);
    record->scalars[MX_SELECTIVITY] =
        record->scalars[MX_DISTRIBUTION] /
        mx_extraction_distribution(study, record, first->x[MX_RAFFINATE], study->carrier);
}

void mx_extractor_sketch(const mx_extractor *column, const mx_record *record, mx_cascade *cascade) {
    double feed = column->study->settings[MX_FEED_FLOW], solvents[MX_MAX_SIZE];
    mx_cascade_stage like = {
        .flows = {[MX_EXTRACT] = mx_extraction_extract_flow(column->study, record) / feed,
                  [MX_RAFFINATE] = record->scalars[MX_RAFFINATE_FLOW] / feed}};
    for (int phase = 0; phase < MX_PHASE_COUNT; phase++)
        for (int i = 0; i < column->mixture->count; i++)
            like.x[phase][i] = mx_max(record->vectors[phase][i], LEAST_FRACTION);
    for (int k = 0; k < column->size; k++)
        solvents[k] = mx_max(record->blend[k] * record->scalars[MX_SOLVENT_FLOW] / feed, LEAST_FRACTION);
    mx_cascade_guess(column, solvents, &like, 0, cascade);
}

static bool ends_as(const mx_extractor *column, const mx_cascade *cascade, const mx_cascade_stage *ends) {
    const mx_cascade_stage *exits[] = {
        [MX_EXTRACT] = cascade->stages, [MX_RAFFINATE] = &cascade->stages[column->stage_count - 1]};
    for (int phase = 0; phase < MX_PHASE_COUNT; phase++)
        for (int i = 0; i < column->mixture->count; i++)
            if (!(fabs(log(exits[phase]->x[phase][i] / ends->x[phase][i])) < SAME_ENDS))
                return false;
    return true;
}

/* Moves one liquid of a stage towards equilibrium with the other, by successive substitution. */
static void equilibrate(const mx_extractor *column, int phase, mx_cascade_stage *stage) {
    int n = column->mixture->count;
    double *x = stage->x[phase];
    for (int round = 0; round < EQUILIBRATING_ROUNDS; round++) {
        mx_vector potentials[MX_PHASE_COUNT];
        double sum = 0, largest = 0;
        column->kernels->potentials(column->mixture, MX_PHASE_COUNT, stage->x, potentials);
        for (int i = 0; i < n; i++) {
            double change = potentials[1 - phase][i] - potentials[phase][i];
            largest = mx_max(largest, fabs(change));
            sum += x[i] = mx_max(x[i] * exp(DAMPING * change), LEAST_FRACTION);
        }
        for (int i = 0; i < n; i++)
            x[i] /= sum;
        if (largest < SAME_ENDS)
            return;
    }
}

/* A way to guess the stages from the two at the ends. */
typedef struct {
    double bend;      /* how far the way from the first stage's liquids to the last's is covered early: 1 for
                         evenly */
    double raffinate; /* the share of the way from the flow that leaves to that of the feed, between stages */
    int rounds;       /* of successive substitution */
    double multiple;  /* of the solvents' flows, at which the cascade is solved first */
} attempt;

static void interpolate(const mx_extractor *column, const mx_cascade_stage *ends, attempt way,
                        mx_cascade *cascade) {
    int last = column->stage_count - 1;
    double leaving = ends->flows[MX_RAFFINATE], solvent = ends->flows[MX_EXTRACT] + leaving - 1;
    double inner = mx_max(leaving + way.raffinate * (1 - leaving), LEAST_FLOW);
    for (int j = 0; j <= last; j++) {
        mx_cascade_stage *stage = &cascade->stages[j];
        double share = pow((double)j / last, 1 / way.bend);
        for (int phase = 0; phase < MX_PHASE_COUNT; phase++) {
            double sum = 0;
            for (int i = 0; i < column->mixture->count; i++)
                sum += stage->x[phase][i] =
                    pow(ends[0].x[phase][i], 1 - share) * pow(ends[1].x[phase][i], share);
            for (int i = 0; i < column->mixture->count; i++)
                stage->x[phase][i] /= sum;
        }
        stage->flows[MX_RAFFINATE] = j == last ? mx_max(leaving, LEAST_FLOW) : inner;
        stage->flows[MX_EXTRACT] = mx_max(
            j == 0 ? ends->flows[MX_EXTRACT] : mx_max(solvent + inner - leaving, LEAST_FLOW_SHARE * solvent),
            LEAST_FLOW);
    }
}

static bool solve_from(const mx_extractor *column, const double *solvents, const mx_cascade_stage *ends,
                       attempt way, mx_cascade *cascade) {
    mx_cascade_slopes slopes;
    double first[MX_MAX_SIZE];
    for (int k = 0; k < column->size; k++)
        cascade->solvents[k] = first[k] = way.multiple * solvents[k];
    interpolate(column, ends, way, cascade);
    mx_cascade_refine(column, way.rounds, cascade);
    return mx_cascade_solve(column, first, cascade, &slopes) &&
           (way.multiple == 1 || mx_cascade_solve(column, solvents, cascade, &slopes));
}

/* Each liquid that leaves gives the other of its stage. That of the last is sought from the extract, and then
 * from the fresh solvent. */
bool mx_extractor_trace(const mx_extractor *column, const mx_record *record, mx_cascade *cascade) {
    static const attempt attempts[] = {{1, 0.5, 2, 1},  {1, 0, 0, 1},   {1, 1, 0, 1},    {30, 0, 0, 1},
                                       {0.03, 1, 0, 1}, {1, 1, 30, 1},  {1, 1, 30, 0.7}, {1, 0, 30, 1.5},
                                       {1, 0, 30, 4},   {1, 0, 30, 100}};
    mx_extractor_sketch(column, record, cascade);
    if (column->stage_count == 1)
        return true;
    const mx_cascade_stage leaving = cascade->stages[0];
    mx_cascade_stage ends[] = {leaving, leaving};
    double solvents[MX_MAX_SIZE];
    memcpy(solvents, cascade->solvents, sizeof solvents);
    equilibrate(column, MX_RAFFINATE, &ends[0]);
    for (int from_solvent = 0; from_solvent < 2; from_solvent++) {
        for (int i = 0, k = -column->study->fixed_count; from_solvent && k < column->size; i++, k++)
            ends[1].x[MX_EXTRACT][i] = k < 0 ? LEAST_FLOW_SHARE * leaving.x[MX_RAFFINATE][i]
                                             : mx_max(record->blend[k], LEAST_FRACTION);
        equilibrate(column, MX_EXTRACT, &ends[1]);
        for (size_t k = 0; k < MX_COUNT_OF(attempts); k++)
            if (solve_from(column, solvents, ends, attempts[k], cascade) &&
                ends_as(column, cascade, &leaving))
                return true;
    }
    return false;
}

bool mx_extractor_recall(mx_extractor_workspace *work, const mx_record *record, mx_cascade *cascade) {
    mx_extractor_sketch(&work->column, record, cascade);
    if (work->column.stage_count == 1 || !mx_extractor_move(work, cascade->solvents) ||
        !ends_as(&work->column, &work->current, cascade->stages))
        return false;
    mx_cascade_copy(&work->column, &work->current, cascade);
    return true;
}
