/* The sentences of validate/verdicts/judge.h. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/limits.h"
#include "core/rules.h"
#include "io/output/format/text.h"
#include "io/output/proofs/proof_text.h"
#include "validate/verdicts/judge.h"

static void say_objective(char **words, const mx_study *study, const char *before, double objective) {
    mx_append(words, "%s%s", before, mx_text_objective(study, objective, false).text);
}

/* "chloroform 0.785 + methanol 0.215", or without fractions the names alone. */
static void say_solvents(char **words, const mx_study *study, int size, const int *solvents,
                         const double *fractions) {
    for (int i = 0; i < size; i++) {
        mx_append(words, "%s%s", i ? " + " : "", study->solvents[solvents[i]].compound.name);
        if (size > 1 && fractions)
            mx_append(words, " %.4g", fractions[i]);
    }
}

static void say_blend(char **words, const mx_study *study, const mx_record *record) {
    say_solvents(words, study, record->size, record->solvents, record->blend);
    say_objective(words, study, " gives ", record->objective);
}

static void say_beaten(char **words, const mx_study *study, const mx_claim *claim, const char *fault,
                       const mx_record *better) {
    mx_append(words, "the claim, ");
    say_solvents(words, study, claim->size, claim->solvents,
                 claim->blend.given ? claim->blend.fractions : NULL);
    say_objective(words, study, " at ", claim->objective.value - study->origin);
    mx_append(words, ", %sis beaten by a better blend: ", fault);
    say_blend(words, study, better);
}

static void say_wrong_solvents(char **words, const mx_study *study, const mx_judgement *judgement) {
    const mx_verdict *verdict = &judgement->verdict;
    if (judgement->claim.kind == MX_CLAIM_INFEASIBLE) {
        mx_append(words, "the claim that no blend is feasible is refuted by a known blend: ");
        say_blend(words, study, &verdict->best);
        return;
    }
    say_beaten(words, study, &judgement->claim, "", &verdict->best);
    if (verdict->short_of_subset)
        say_objective(words, study, "; the claimed solvents can reach ", verdict->subset_best.objective);
}

static void say_lacking(char **words, const mx_study *study, const mx_claim *claim) {
    mx_append(words, "the study also requires");
    for (int solvent = 0, next = 0, named = 0; solvent < study->solvent_count; solvent++) {
        if (next < claim->size && claim->solvents[next] == solvent)
            next++;
        else if (study->solvents[solvent].required)
            mx_append(words, "%s%s", named++ ? " and " : " ", study->solvents[solvent].compound.name);
    }
}

static void say_broken_rules(char **words, const mx_study *study, const mx_claim *claim) {
    char *rules = mx_rules_name_broken(study, claim->size, claim->solvents);
    mx_append(words, "the claimed subset breaks %s", rules);
    free(rules);
}

static void say_violation(char **words, const mx_study *study, const mx_violation *violation) {
    if (violation->constraint == MX_VIOLATES_NOTHING) {
        mx_append(words, "no feasible blend of these solvents was found");
        return;
    }
    mx_append(words, "%s", mx_constraint_describe(study, violation->constraint));
    if (isfinite(violation->amount) && violation->amount != 0)
        mx_append(words, " (violation %.3g)", violation->amount);
}

static void say_broken_limits(char **words, const mx_study *study, const mx_claim *claim) {
    for (const mx_mean_limit *limit = study->limits; limit < study->limits + study->limit_count; limit++) {
        if (!mx_limit_applies(limit, claim->size, claim->solvents) ||
            mx_limit_excess(study, limit, claim->size, claim->solvents, claim->blend.fractions) <= 0)
            continue;
        char *name = mx_limit_name(study, limit);
        mx_append(words, "; it has %.6g, against %s = %g",
                  mx_limit_mean(study, limit, claim->size, claim->solvents, claim->blend.fractions), name,
                  limit->value);
        free(name);
    }
}

static void say_finding(char **words, const mx_study *study, const mx_judgement *judgement) {
    const mx_claim *claim = &judgement->claim;
    const mx_verdict *verdict = &judgement->verdict;
    switch (verdict->finding) {
    case MX_FINDING_BEST:
        mx_append(words, "no subset %s%s", study->rule_count > 0 ? "that the rules allow " : "",
                  claim->size ? "does better" : "has a feasible point");
        break;
    case MX_FINDING_WRONG_SOLVENTS:
        say_wrong_solvents(words, study, judgement);
        break;
    case MX_FINDING_WRONG_COMPOSITION:
        say_beaten(words, study, claim,
                   verdict->best_is_settled ? "has the right solvents but the wrong composition, and "
                                            : "has the wrong composition for its solvents, and ",
                   &verdict->subset_best);
        break;
    case MX_FINDING_UNDERSTATED:
        say_objective(words, study,
                      verdict->best_is_settled ? "the claimed blend is the best, but it gives "
                                               : "the claimed blend is the best so far, but it gives ",
                      verdict->evaluated);
        say_objective(words, study, ", not ", claim->objective.value - study->origin);
        break;
    case MX_FINDING_LACKS_REQUIRED:
        say_lacking(words, study, claim);
        break;
    case MX_FINDING_BREAKS_RULE:
        say_broken_rules(words, study, claim);
        break;
    case MX_FINDING_BREAKS_CONSTRAINT:
        say_violation(words, study, &verdict->violation);
        if (verdict->violation.constraint == MX_VIOLATES_LIMITS && claim->blend.given)
            say_broken_limits(words, study, claim);
        break;
    case MX_FINDING_OVERSTATED:
        mx_append(words, "the objective is not reached: %s",
                  claim->blend.given ? "the claimed blend" : "the best blend found of these solvents");
        say_objective(words, study, " gives ", verdict->evaluated);
        say_objective(words, study, ", not ", claim->objective.value - study->origin);
        break;
    case MX_FINDING_BEATS_ENUMERATION:
        mx_append(words, "the results file misses a point that passes the recheck: ");
        say_blend(words, study, &verdict->subset_best);
        break;
    case MX_FINDING_INCOMPLETE:
        mx_append(words, "nothing beats it so far, but %s",
                  judgement->by_search ? "the search's bound for its sizes leaves room for a better blend"
                                       : "the enumeration is incomplete");
        break;
    case MX_FINDING_MISSING_PARAMETERS:
        mx_append(words, "interaction parameters are missing for these solvents");
        break;
    case MX_FINDING_SOLVER_FAILED:
        mx_append(words, "the solver broke down on %s",
                  claim->size ? "these solvents" : "some subsets, and found no feasible point in the others");
        break;
    case MX_FINDING_PARTLY_STATED:
        mx_append(words, "the claim states only part of its point, and no way to complete it was found; give "
                         "all its fields, or the blend alone");
        break;
    case MX_FINDING_NO_POINT:
    case MX_FINDING_UNREADABLE:
        mx_append(words, "nothing is claimed: %s", claim->remark);
        break;
    }
}

char *mx_judge_explain(const mx_study *study, const mx_judgement *judgement) {
    char *words = NULL;
    say_finding(&words, study, judgement);
    mx_finding finding = judgement->verdict.finding;
    if (judgement->proved && finding == MX_FINDING_BEST)
        mx_append(&words, ", proved to a relative gap of %g%s", judgement->proof_gap,
                  mx_study_scale_words(study).gap);
    else if (judgement->proved && strcmp(mx_finding_verdict(finding), "suboptimal") == 0)
        mx_append(&words, "; the best is proved optimal");
    else
        return words;
    if (judgement->missing_parameters > 0)
        mx_append(&words, ", leaving out the subsets that lack interaction parameters");
    return words;
}

static const char *doubt_prefix(const char *words) {
    return words ? "; " : "a better blend may exist: ";
}

static void say_count(char **words, uint64_t count, const char *state) {
    if (count > 0)
        mx_append(words, "%s%s subset%s %s", doubt_prefix(*words), mx_text_count(count).text,
                  count == 1 ? " is" : "s are", state);
}

char *mx_judge_warning(const mx_judgement *judgement) {
    char *words = NULL;
    if (judgement->sizes_beyond_run)
        mx_append(&words, "%sthe run lacks some of the claim's sizes", doubt_prefix(words));
    say_count(&words, judgement->unsolved, "not solved yet");
    say_count(&words, judgement->proved ? 0 : judgement->failed, "marked failed");
    if (!judgement->by_search)
        say_count(&words, judgement->missing_parameters, "marked missing_parameters");
    else if (judgement->missing_parameters > 0)
        mx_append(&words, "%sthe search left out the subsets that lack interaction parameters",
                  doubt_prefix(words));
    if (judgement->rows_changed)
        mx_append(&words, "%sthe results file was edited after the run", doubt_prefix(words));
    if (judgement->verdict.predicted)
        mx_append(&words, "%sthe claim or the best blend rests on predicted parameters", words ? "; " : "");
    return words;
}
