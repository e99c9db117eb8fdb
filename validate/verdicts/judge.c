#include "validate/verdicts/judge.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "core/rules.h"
#include "enumerate/ranking/best.h"
#include "enumerate/subsets/subset.h"
#include "io/output/proofs/proof_text.h"
#include "validate/verdicts/reading.h"

/* Objectives this close share a rank: isomers with the same groups differ by rounding alone. */
static const double TIE_TOLERANCE = 1e-9;

enum { VETTED_ROWS = 100 }; /* the best of each size, in an edited file */

typedef struct {
    mx_results *results;
    const mx_study *study;
    mx_solver *solver;
    double tolerance;
    bool intact;
    mx_record best[MX_MAX_SIZE + 1]; /* by size; the objective is NaN if there is none */
} judge;

static mx_record no_record(void) {
    mx_record record = {0};
    mx_record_reset(&record, MX_STATUS_INFEASIBLE);
    return record;
}

/* A row of an edited file is not taken on trust: its subset is solved again unless it passes the recheck. */
static void vet(const judge *self, mx_record *row) {
    if (!self->intact && row->status == MX_STATUS_OPTIMAL &&
        (!mx_rules_allow(self->study, row->size, row->solvents) ||
         mx_solver_recheck(self->solver, row).constraint != MX_VIOLATES_NOTHING))
        mx_solver_solve(self->solver, MX_METHOD_IPOPT, row);
}

static mx_code read_best_rows(judge *self, mx_error *error) {
    mx_code code = MX_OK;
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        self->best[size] = no_record();
    for (int size = self->study->min_size; code == MX_OK && size <= self->study->max_size; size++) {
        mx_record *rows = NULL;
        size_t count = 0;
        code = mx_results_best(self->results, size, self->intact ? 1 : VETTED_ROWS, &rows, &count, error);
        for (size_t i = 0; code == MX_OK && i < count; i++) {
            vet(self, &rows[i]);
            mx_record_keep_better(self->study, &self->best[size], &rows[i]);
        }
        free(rows);
    }
    return code;
}

static bool run_has_size(const mx_study *study, int size) {
    return size >= study->min_size && size <= study->max_size;
}

static mx_code gather_evidence(const judge *self, mx_judgement *judgement, mx_evidence *evidence,
                               mx_error *error) {
    const mx_claim *claim = &judgement->claim;
    const mx_run_facts *facts = mx_results_facts(self->results);
    *evidence = (mx_evidence){.bound = NAN, .subset = no_record()};
    double objectives[MX_MAX_SIZE + 1];
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        objectives[size] =
            size >= claim->min_size && size <= claim->max_size ? self->best[size].objective : NAN;
    evidence->best = self->best[mx_best_size(self->study, objectives)];
    for (int size = claim->min_size; size <= claim->max_size; size++) {
        evidence->has_failed |= facts->sizes[size].status_counts[MX_STATUS_FAILED] > 0;
        judgement->reference_seconds += facts->sizes[size].solving_seconds;
        if (!run_has_size(self->study, size))
            judgement->sizes_beyond_run |= mx_subset_count(self->study, size) > 0;
        else if (facts->sizes[size].covered < facts->sizes[size].subsets)
            judgement->unsolved += facts->sizes[size].subsets - facts->sizes[size].covered;
    }
    evidence->complete = facts->complete && !judgement->sizes_beyond_run && judgement->unsolved == 0;
    if (!run_has_size(self->study, claim->size))
        return MX_OK;
    mx_record row;
    bool found = false;
    mx_code code = mx_results_find(self->results, claim->size, claim->solvents, &row, &found, error);
    if (code == MX_OK && found) {
        vet(self, &row);
        evidence->subset = row;
    }
    return code;
}

typedef struct {
    const mx_study *study;
    double objective;
    uint64_t ahead, status_counts[MX_STATUS_COUNT];
} row_tally;

static void tally_row(void *context, const mx_score *score) {
    row_tally *tally = context;
    tally->status_counts[score->status]++;
    tally->ahead += mx_study_beats(tally->study, score->objective, tally->objective, TIE_TOLERANCE);
}

static uint64_t larger(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

static mx_code rank_subset(const judge *self, mx_judgement *judgement, mx_error *error) {
    const mx_claim *claim = &judgement->claim;
    double objective = judgement->verdict.subset_best.objective;
    uint64_t ahead = 0;
    judgement->rank_is_exact = !judgement->sizes_beyond_run && judgement->unsolved == 0;
    for (int size = claim->min_size; size <= claim->max_size; size++) {
        if (!run_has_size(self->study, size))
            continue;
        row_tally rows = {.study = self->study, .objective = objective};
        mx_code code = mx_results_scan(self->results, size, tally_row, &rows, error);
        if (code != MX_OK)
            return code;
        const uint64_t *solved = mx_results_facts(self->results)->sizes[size].status_counts;
        uint64_t kept = rows.status_counts[MX_STATUS_OPTIMAL];
        /* Rows that --keep dropped beat no kept one, so they matter only if all the kept ones are ahead. An
         * edit may have removed any. */
        bool lacks_rows = mx_results_row_count(self->results, size) < mx_subset_count(self->study, size);
        if (kept < solved[MX_STATUS_OPTIMAL] ? rows.ahead == kept || !self->intact
                                             : lacks_rows && !self->intact)
            judgement->rank_is_exact = false;
        ahead += rows.ahead;
        judgement->failed += larger(solved[MX_STATUS_FAILED], rows.status_counts[MX_STATUS_FAILED]);
        judgement->missing_parameters +=
            larger(solved[MX_STATUS_MISSING_PARAMETERS], rows.status_counts[MX_STATUS_MISSING_PARAMETERS]);
    }
    judgement->rank = isnan(objective) ? 0 : ahead + 1;
    return MX_OK;
}

static bool is_proved(const judge *self, const mx_judgement *judgement) {
    return !judgement->sizes_beyond_run && judgement->verdict.finding != MX_FINDING_BEATS_ENUMERATION &&
           mx_proof_covers_sizes(self->study, mx_results_proof(self->results), judgement->claim.min_size,
                                 judgement->claim.max_size, judgement->verdict.best.objective);
}

static mx_code judge_claim(const judge *self, const mx_claim *claim, mx_judgement *judgement,
                           mx_error *error) {
    *judgement = (mx_judgement){.claim = *claim, .rows_changed = !self->intact};
    mx_evidence evidence;
    mx_code code = gather_evidence(self, judgement, &evidence, error);
    if (code != MX_OK)
        return code;
    judgement->verdict = mx_verdict_reach(self->study, self->solver, claim, &evidence, self->tolerance);
    judgement->proved = is_proved(self, judgement);
    judgement->proof_gap = mx_results_proof(self->results)->gap;
    return rank_subset(self, judgement, error);
}

mx_code mx_judge_claims(mx_results *results, const mx_claims *claims, double tolerance,
                        mx_judgement **judgements, mx_error *error) {
    judge self = {.results = results, .study = mx_results_study(results), .tolerance = tolerance};
    self.solver = mx_solver_create(self.study);
    *judgements = mx_allocate((size_t)claims->count, sizeof **judgements);
    mx_code code = mx_results_verify(results, &self.intact, error);
    if (code == MX_OK)
        code = read_best_rows(&self, error);
    for (int i = 0; code == MX_OK && i < claims->count; i++)
        code = judge_claim(&self, &claims->items[i], &(*judgements)[i], error);
    mx_solver_free(self.solver);
    if (code != MX_OK) {
        free(*judgements);
        *judgements = NULL;
    }
    return code;
}
