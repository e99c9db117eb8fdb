/* The evidence of a search: one best blend, and a bound for each size. */
#include <math.h>

#include "core/base/memory.h"
#include "enumerate/subsets/subset.h"
#include "validate/verdicts/judge.h"

static mx_evidence gather_evidence(const mx_study *study, const mx_search_answer *answer,
                                   mx_judgement *judgement) {
    const mx_claim *claim = &judgement->claim;
    mx_evidence evidence = {.bound = NAN};
    mx_record_reset(&evidence.best, MX_STATUS_INFEASIBLE);
    evidence.subset = evidence.best;
    bool bounded = !mx_search_is_empty(answer);
    for (int size = claim->min_size; size <= claim->max_size; size++) {
        if (size < study->min_size || size > study->max_size) {
            judgement->sizes_beyond_run |= mx_subset_count(study, size) > 0;
            continue;
        }
        bounded = bounded && !isnan(answer->bounds[size]);
        if (mx_study_prefers(study, answer->bounds[size], evidence.bound))
            evidence.bound = answer->bounds[size];
    }
    if (!bounded || judgement->sizes_beyond_run)
        evidence.bound = NAN;

    bool has_best = mx_search_has_best(answer);
    bool among_sizes =
        has_best && answer->best.size >= claim->min_size && answer->best.size <= claim->max_size;
    if (among_sizes)
        evidence.best = answer->best;
    bool same_subset = has_best && answer->best.size == claim->size;
    for (int i = 0; same_subset && i < claim->size; i++)
        same_subset = answer->best.solvents[i] == claim->solvents[i];
    if (same_subset)
        evidence.subset = answer->best;
    evidence.complete = answer->proved && (among_sizes || !has_best) && !judgement->sizes_beyond_run;
    return evidence;
}

mx_judgement *mx_judge_by_search(const mx_study *study, const mx_search_answer *answer,
                                 const mx_claims *claims, double tolerance) {
    mx_judgement *judgements = mx_allocate((size_t)claims->count, sizeof *judgements);
    mx_solver *solver = mx_solver_create(study);
    for (int i = 0; i < claims->count; i++) {
        mx_judgement *judgement = &judgements[i];
        *judgement = (mx_judgement){.claim = claims->items[i],
                                    .missing_parameters = answer->outside,
                                    .reference_seconds = answer->seconds,
                                    .by_search = true};
        mx_evidence evidence = gather_evidence(study, answer, judgement);
        const mx_verdict *verdict = &judgement->verdict;
        judgement->verdict = mx_verdict_reach(study, solver, &judgement->claim, &evidence, tolerance);
        judgement->proved = evidence.complete ? verdict->finding != MX_FINDING_BEATS_ENUMERATION
                                              : verdict->finding == MX_FINDING_BEST;
        judgement->proof_gap = evidence.complete ? answer->gap : tolerance;
        if (!isnan(verdict->subset_best.objective))
            judgement->rank =
                mx_study_beats(study, verdict->best.objective, verdict->subset_best.objective, tolerance) ? 2
                                                                                                          : 1;
    }
    mx_solver_free(solver);
    return judgements;
}
