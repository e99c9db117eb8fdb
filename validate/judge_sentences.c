/* The sentences of validate/judge.h. */
#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "io/output/text.h"
#include "validate/judge.h"

/* "chloroform 0.785 + methanol 0.215 gives 0.333838" */
static void say_blend(char **words, const mx_study *study, const mx_record *record) {
    for (int i = 0; i < record->size; i++) {
        mx_append(words, "%s%s", i ? " + " : "", study->solvents[record->solvents[i]].compound.name);
        if (record->size > 1)
            mx_append(words, " %.4g", record->blend[i]);
    }
    mx_append(words, " gives %.6g", record->objective);
}

static void say_wrong_solvents(char **words, const mx_study *study, const mx_judgement *judgement) {
    const mx_verdict *verdict = &judgement->verdict;
    mx_append(words, judgement->claim.size == 0 ? "no feasible point was found, but " : "wrong solvents: ");
    say_blend(words, study, &verdict->best);
    if (verdict->short_of_subset)
        mx_append(words, "; the claimed solvents can reach %.6g", verdict->subset_best.objective);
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

static void say_violation(char **words, const mx_study *study, const mx_violation *violation) {
    if (violation->constraint == MX_VIOLATES_NOTHING) {
        mx_append(words, "no feasible blend of these solvents was found");
        return;
    }
    mx_append(words, "%s", mx_constraint_describe(study, violation->constraint));
    if (isfinite(violation->amount) && violation->amount != 0)
        mx_append(words, " (violation %.3g)", violation->amount);
}

static void say_finding(char **words, const mx_study *study, const mx_judgement *judgement) {
    const mx_claim *claim = &judgement->claim;
    const mx_verdict *verdict = &judgement->verdict;
    switch (verdict->finding) {
    case MX_FINDING_BEST:
        mx_append(words, claim->size ? "no subset does better" : "no subset has a feasible point");
        break;
    case MX_FINDING_WRONG_SOLVENTS:
        say_wrong_solvents(words, study, judgement);
        break;
    case MX_FINDING_WRONG_COMPOSITION:
        mx_append(words, "right solvents, wrong composition: ");
        say_blend(words, study, &verdict->subset_best);
        break;
    case MX_FINDING_UNDERSTATED:
        mx_append(words, "the blend is the best, but it gives %.6g, not %.6g", verdict->evaluated,
                  claim->objective);
        break;
    case MX_FINDING_LACKS_REQUIRED:
        say_lacking(words, study, claim);
        break;
    case MX_FINDING_BREAKS_CONSTRAINT:
        say_violation(words, study, &verdict->violation);
        break;
    case MX_FINDING_OVERSTATED:
        mx_append(words, "the objective is not reached: %s gives %.6g, not %.6g",
                  claim->has_blend ? "the claimed blend" : "the best blend found of these solvents",
                  verdict->evaluated, claim->objective);
        break;
    case MX_FINDING_BEATS_ENUMERATION:
        mx_append(words, "the results file misses a point that passes the recheck: ");
        say_blend(words, study, &verdict->subset_best);
        break;
    case MX_FINDING_INCOMPLETE:
        mx_append(words, "nothing beats it so far, but the enumeration is incomplete");
        break;
    case MX_FINDING_MISSING_PARAMETERS:
        mx_append(words, "interaction parameters are missing for these solvents");
        break;
    case MX_FINDING_SOLVER_FAILED:
        mx_append(words, "the solver broke down on these solvents");
        break;
    }
}

char *mx_judge_explain(const mx_study *study, const mx_judgement *judgement) {
    char *words = NULL;
    say_finding(&words, study, judgement);
    mx_finding finding = judgement->verdict.finding;
    if (judgement->proved && finding == MX_FINDING_BEST)
        mx_append(&words, ", proved to a relative gap of %g", judgement->proof_gap);
    else if (judgement->proved && strcmp(mx_finding_verdict(finding), "suboptimal") == 0)
        mx_append(&words, "; the best is proved optimal");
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
    say_count(&words, judgement->missing_parameters, "marked missing_parameters");
    if (judgement->rows_changed)
        mx_append(&words, "%sthe results file was edited after the run", doubt_prefix(words));
    return words;
}
