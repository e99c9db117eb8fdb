#include "validate/verdict.h"

#include <math.h>
#include <string.h>

#include "enumerate/subset.h"

static const struct {
    const char *verdict, *cause;
} finding_names[] = {
    [MX_FINDING_BEST] = {"confirmed", NULL},
    [MX_FINDING_WRONG_SOLVENTS] = {"suboptimal", "solvents"},
    [MX_FINDING_WRONG_COMPOSITION] = {"suboptimal", "composition"},
    [MX_FINDING_UNDERSTATED] = {"suboptimal", "objective"},
    [MX_FINDING_LACKS_REQUIRED] = {"infeasible", "solvents"},
    [MX_FINDING_BREAKS_CONSTRAINT] = {"infeasible", "constraint"},
    [MX_FINDING_OVERSTATED] = {"infeasible", "objective"},
    [MX_FINDING_BEATS_ENUMERATION] = {"better_than_enumeration", NULL},
    [MX_FINDING_INCOMPLETE] = {"undecided", "incomplete"},
    [MX_FINDING_MISSING_PARAMETERS] = {"undecided", "missing_parameters"},
    [MX_FINDING_SOLVER_FAILED] = {"undecided", "failed"},
};

const char *mx_finding_verdict(mx_finding finding) {
    return finding_names[finding].verdict;
}

const char *mx_finding_cause(mx_finding finding) {
    return finding_names[finding].cause;
}

/* 1 if higher is better, or -1. */
static double sense(const mx_study *study) {
    return !study->minimize ? 1 : -1;
}

static void keep_better(const mx_study *study, mx_record *kept, const mx_record *offered) {
    if (offered->status == MX_STATUS_OPTIMAL && mx_study_prefers(study, offered->objective, kept->objective))
        *kept = *offered;
}

static mx_record unsolved_subset(const mx_claim *claim) {
    mx_record record = {.size = claim->size};
    memcpy(record.solvents, claim->solvents, sizeof record.solvents);
    mx_record_reset(&record, MX_STATUS_INFEASIBLE);
    return record;
}

static bool lies_within(const mx_record *record, const double *lower, const double *upper) {
    for (int i = 0; i < record->size; i++)
        if (!(record->blend[i] >= lower[i] && record->blend[i] <= upper[i]))
            return false;
    return true;
}

/* The best rechecked point that the claim can mean. A printed blend stands for all those that round to it:
 * the rounding alone often carries an optimum across the constraint that it lies on. */
static mx_record best_reading(const mx_study *study, mx_solver *solver, const mx_claim *claim,
                              double tolerance, mx_verdict *verdict) {
    if (!claim->has_blend) {
        verdict->evaluated = verdict->subset_best.objective;
        return verdict->subset_best;
    }
    mx_record printed = unsolved_subset(claim), reading = printed;
    mx_solver_evaluate(solver, claim->blend, &printed, &verdict->violation);

    double lower[MX_MAX_SIZE], upper[MX_MAX_SIZE];
    mx_claim_blend_range(claim, tolerance, lower, upper);
    if (lies_within(&verdict->subset_best, lower, upper))
        reading = verdict->subset_best;
    else
        mx_solver_solve_within(solver, lower, upper, &reading);
    keep_better(study, &reading, &printed);
    keep_better(study, &verdict->subset_best, &reading);

    bool only_nearby = printed.status != MX_STATUS_OPTIMAL && reading.status == MX_STATUS_OPTIMAL;
    verdict->evaluated = only_nearby ? reading.objective : printed.objective;
    return reading;
}

/* `reached` is the objective of the best reading. */
static mx_finding weigh_point(const mx_study *study, const mx_claim *claim, double reached, bool complete,
                              double tolerance, mx_verdict *verdict) {
    double rounding = sense(study) * claim->objective_rounding;
    if (mx_study_beats(study, claim->objective - rounding, reached, tolerance))
        return MX_FINDING_OVERSTATED;

    /* A claim earns no more than it says, and no more than its point gives. */
    double said = claim->objective + rounding;
    double earned = mx_study_prefers(study, said, reached) ? reached : said;
    if (complete && mx_study_beats(study, earned, verdict->best.objective, tolerance))
        return MX_FINDING_BEATS_ENUMERATION;

    /* A partial run may not have come to the claimed solvents. */
    if (mx_study_beats(study, verdict->subset_best.objective, verdict->best.objective, tolerance))
        verdict->best = verdict->subset_best;
    double best = verdict->best.objective;
    verdict->short_of_subset = mx_study_beats(study, verdict->subset_best.objective, earned, tolerance);
    if (!mx_study_beats(study, best, earned, tolerance))
        return complete ? MX_FINDING_BEST : MX_FINDING_INCOMPLETE;
    if (mx_study_beats(study, best, verdict->subset_best.objective, tolerance))
        return MX_FINDING_WRONG_SOLVENTS;
    bool blend_is_best = claim->has_blend && !mx_study_beats(study, best, verdict->evaluated, tolerance);
    return blend_is_best ? MX_FINDING_UNDERSTATED : MX_FINDING_WRONG_COMPOSITION;
}

static mx_finding examine(const mx_study *study, mx_solver *solver, const mx_claim *claim,
                          const mx_evidence *evidence, double tolerance, mx_verdict *verdict) {
    if (claim->size == 0 && !isnan(evidence->best.objective))
        return MX_FINDING_WRONG_SOLVENTS;
    if (claim->size == 0)
        return evidence->complete ? MX_FINDING_BEST : MX_FINDING_INCOMPLETE;
    uint64_t index = 0;
    if (!mx_subset_rank(study, claim->size, claim->solvents, &index))
        return MX_FINDING_LACKS_REQUIRED;

    /* Solved afresh, since the row may have been dropped. The row may still be better: certify amends it. */
    mx_solver_solve(solver, MX_METHOD_IPOPT, &verdict->subset_best);
    keep_better(study, &verdict->subset_best, &evidence->subset);
    if (verdict->subset_best.status == MX_STATUS_MISSING_PARAMETERS)
        return MX_FINDING_MISSING_PARAMETERS;

    mx_record reading = best_reading(study, solver, claim, tolerance, verdict);
    if (reading.status == MX_STATUS_OPTIMAL)
        return weigh_point(study, claim, reading.objective, evidence->complete, tolerance, verdict);
    bool explained = verdict->violation.constraint != MX_VIOLATES_NOTHING;
    return reading.status == MX_STATUS_FAILED && !explained ? MX_FINDING_SOLVER_FAILED
                                                            : MX_FINDING_BREAKS_CONSTRAINT;
}

mx_verdict mx_verdict_reach(const mx_study *study, mx_solver *solver, const mx_claim *claim,
                            const mx_evidence *evidence, double tolerance) {
    mx_verdict verdict = {.evaluated = NAN, .subset_best = unsolved_subset(claim), .best = evidence->best};
    verdict.finding = examine(study, solver, claim, evidence, tolerance, &verdict);
    if (verdict.finding != MX_FINDING_BREAKS_CONSTRAINT)
        verdict.violation = (mx_violation){MX_VIOLATES_NOTHING, NAN};
    verdict.gap = sense(study) * (verdict.best.objective - claim->objective) / fabs(verdict.best.objective);
    return verdict;
}
