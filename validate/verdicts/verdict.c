#include "validate/verdicts/verdict.h"

#include <float.h>
#include <math.h>
#include <stddef.h>

#include "core/objective.h"
#include "core/rules.h"
#include "enumerate/subsets/subset.h"
#include "validate/verdicts/reading.h"

static const struct {
    const char *verdict, *cause;
} finding_names[] = {
    [MX_FINDING_BEST] = {"confirmed", NULL},
    [MX_FINDING_WRONG_SOLVENTS] = {"suboptimal", "solvents"},
    [MX_FINDING_WRONG_COMPOSITION] = {"suboptimal", "composition"},
    [MX_FINDING_UNDERSTATED] = {"suboptimal", "objective"},
    [MX_FINDING_LACKS_REQUIRED] = {"infeasible", "solvents"},
    [MX_FINDING_BREAKS_RULE] = {"infeasible", "rule"},
    [MX_FINDING_BREAKS_CONSTRAINT] = {"infeasible", "constraint"},
    [MX_FINDING_OVERSTATED] = {"infeasible", "objective"},
    [MX_FINDING_BEATS_ENUMERATION] = {"better_than_enumeration", NULL},
    [MX_FINDING_INCOMPLETE] = {"undecided", "incomplete"},
    [MX_FINDING_MISSING_PARAMETERS] = {"undecided", "missing_parameters"},
    [MX_FINDING_SOLVER_FAILED] = {"undecided", "failed"},
    [MX_FINDING_PARTLY_STATED] = {"undecided", "partly_stated"},
    [MX_FINDING_NO_POINT] = {"undecided", "no_point"},
    [MX_FINDING_UNREADABLE] = {"undecided", "unreadable"},
};

const char *mx_finding_verdict(mx_finding finding) {
    return finding_names[finding].verdict;
}

const char *mx_finding_cause(mx_finding finding) {
    return finding_names[finding].cause;
}

/* 1 if higher is better, or -1. */
static double sense(const mx_study *study) {
    return study->minimize ? -1 : 1;
}

/* Whether the evidence leaves no room for a blend that beats the objective, or for NaN for any blend. */
static bool is_settled(const mx_study *study, const mx_evidence *evidence, double objective,
                       double tolerance) {
    if (evidence->complete || isnan(evidence->bound))
        return evidence->complete;
    return isnan(objective) ? evidence->bound == -sense(study) * INFINITY
                            : !mx_study_beats(study, evidence->bound, objective, tolerance);
}

/* The best (side 1) or worst (side -1) objective that the claimed digits can stand for. */
static double claimed(const mx_study *study, const mx_claim *claim, double side) {
    double rounding = claim->objective.rounding + fabs(study->origin) * DBL_EPSILON;
    return claim->objective.value - study->origin + side * sense(study) * rounding;
}

/* `reached` is the objective of the best reading. */
static mx_finding weigh_point(const mx_study *study, const mx_claim *claim, double reached,
                              const mx_evidence *evidence, double tolerance, mx_verdict *verdict) {

    if (mx_study_beats(study, claimed(study, claim, -1), reached, tolerance))
        return MX_FINDING_OVERSTATED;

    /* A claim earns no more than it says, and no more than its point gives. */
    double said = claimed(study, claim, 1);
    double earned = mx_study_prefers(study, said, reached) ? reached : said;
    if (evidence->complete && mx_study_beats(study, earned, verdict->best.objective, tolerance))
        return MX_FINDING_BEATS_ENUMERATION;

    /* A partial run may not have come to the claimed solvents. */
    if (mx_study_beats(study, verdict->subset_best.objective, verdict->best.objective, tolerance))
        verdict->best = verdict->subset_best;
    double best = verdict->best.objective;
    verdict->short_of_subset = mx_study_beats(study, verdict->subset_best.objective, earned, tolerance);
    if (!mx_study_beats(study, best, earned, tolerance))
        return is_settled(study, evidence, earned, tolerance) ? MX_FINDING_BEST : MX_FINDING_INCOMPLETE;
    if (mx_study_beats(study, best, verdict->subset_best.objective, tolerance))
        return MX_FINDING_WRONG_SOLVENTS;
    verdict->best_is_settled = is_settled(study, evidence, best, tolerance);
    bool blend_is_best = (claim->blend.given || claim->size == 1) &&
                         !mx_study_beats(study, best, verdict->evaluated, tolerance);
    return blend_is_best ? MX_FINDING_UNDERSTATED : MX_FINDING_WRONG_COMPOSITION;
}

static mx_finding examine_without_point(const mx_study *study, const mx_claim *claim,
                                        const mx_evidence *evidence) {
    if (claim->kind != MX_CLAIM_INFEASIBLE)
        return claim->kind == MX_CLAIM_NO_POINT ? MX_FINDING_NO_POINT : MX_FINDING_UNREADABLE;
    if (!isnan(evidence->best.objective))
        return MX_FINDING_WRONG_SOLVENTS;
    if (!is_settled(study, evidence, NAN, 0))
        return MX_FINDING_INCOMPLETE;
    return evidence->has_failed ? MX_FINDING_SOLVER_FAILED : MX_FINDING_BEST;
}

static mx_finding examine(const mx_study *study, mx_solver *solver, const mx_claim *claim,
                          const mx_evidence *evidence, double tolerance, mx_verdict *verdict) {
    if (claim->kind != MX_CLAIM_POINT)
        return examine_without_point(study, claim, evidence);
    uint64_t index = 0;
    if (!mx_subset_rank(study, claim->size, claim->solvents, &index))
        return MX_FINDING_LACKS_REQUIRED;
    if (!mx_rules_allow(study, claim->size, claim->solvents))
        return MX_FINDING_BREAKS_RULE;

    /* Solved afresh, since the row may have been dropped. The row may still be better: certify amends it. */
    mx_solver_solve(solver, MX_METHOD_IPOPT, &verdict->subset_best);
    mx_record_keep_better(study, &verdict->subset_best, &evidence->subset);
    if (verdict->subset_best.status == MX_STATUS_MISSING_PARAMETERS)
        return MX_FINDING_MISSING_PARAMETERS;

    mx_claim_reading reading = mx_claim_read_point(study, solver, claim, tolerance, &verdict->subset_best);
    verdict->point = reading.best;
    verdict->evaluated = reading.evaluated;
    verdict->violation = reading.violation;
    mx_finding finding = MX_FINDING_BREAKS_CONSTRAINT;
    if (reading.best.status == MX_STATUS_OPTIMAL)
        finding = weigh_point(study, claim, reading.best.objective, evidence, tolerance, verdict);
    else if (reading.best.status == MX_STATUS_FAILED && reading.violation.constraint == MX_VIOLATES_NOTHING)
        finding = MX_FINDING_SOLVER_FAILED;
    bool refuted = finding == MX_FINDING_BREAKS_CONSTRAINT || finding == MX_FINDING_OVERSTATED;
    bool beyond_its_solvents =
        mx_study_beats(study, claimed(study, claim, -1), verdict->subset_best.objective, tolerance);
    return reading.guessed && refuted && !beyond_its_solvents ? MX_FINDING_PARTLY_STATED : finding;
}

mx_verdict mx_verdict_reach(const mx_study *study, mx_solver *solver, const mx_claim *claim,
                            const mx_evidence *evidence, double tolerance) {
    mx_verdict verdict = {.evaluated = NAN, .subset_best = mx_claim_subset(claim), .best = evidence->best};
    verdict.finding = examine(study, solver, claim, evidence, tolerance, &verdict);
    if (verdict.finding != MX_FINDING_BREAKS_CONSTRAINT)
        verdict.violation = (mx_violation){MX_VIOLATES_NOTHING, NAN};
    verdict.gap =
        sense(study) *
        (verdict.best.objective - mx_objective_restore(study, claim->objective.value, verdict.evaluated)) /
        fabs(verdict.best.objective);
    verdict.predicted = mx_study_is_predicted(study, claim->size, claim->solvents) ||
                        (!isnan(verdict.best.objective) &&
                         mx_study_is_predicted(study, verdict.best.size, verdict.best.solvents));
    return verdict;
}
