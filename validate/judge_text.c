/* The words and the table of validate/judge.h. */
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "io/output/text.h"
#include "validate/judge.h"

/* Room for two blends of the longest names, and the words around them. */
typedef struct {
    char text[2 * MX_MAX_SIZE * (MX_NAME_CAPACITY + 32) + 1024];
} sentence;

__attribute__((format(printf, 2, 3))) static void say(sentence *words, const char *format, ...) {
    size_t used = strlen(words->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words->text + used, sizeof words->text - used, format, arguments);
    va_end(arguments);
}

/* "chloroform 0.785 + methanol 0.215 gives 0.333838" */
static void say_blend(sentence *words, const mx_study *study, const mx_record *record) {
    for (int i = 0; i < record->size; i++) {
        say(words, "%s%s", i ? " + " : "", study->solvents[record->solvents[i]].compound.name);
        if (record->size > 1)
            say(words, " %.4g", record->blend[i]);
    }
    say(words, " gives %.6g", record->objective);
}

static void say_wrong_solvents(sentence *words, const mx_study *study, const mx_judgement *judgement) {
    const mx_verdict *verdict = &judgement->verdict;
    say(words, judgement->claim.size == 0 ? "no feasible point was found, but " : "wrong solvents: ");
    say_blend(words, study, &verdict->best);
    if (verdict->short_of_subset)
        say(words, "; the claimed solvents can reach %.6g", verdict->subset_best.objective);
}

static void say_lacking(sentence *words, const mx_study *study, const mx_claim *claim) {
    say(words, "the study also requires");
    for (int solvent = 0, next = 0, named = 0; solvent < study->solvent_count; solvent++) {
        if (next < claim->size && claim->solvents[next] == solvent)
            next++;
        else if (study->solvents[solvent].required)
            say(words, "%s%s", named++ ? " and " : " ", study->solvents[solvent].compound.name);
    }
}

static void say_violation(sentence *words, const mx_study *study, const mx_violation *violation) {
    if (violation->constraint == MX_VIOLATES_NOTHING) {
        say(words, "no feasible blend of these solvents was found");
        return;
    }
    say(words, "%s", mx_constraint_describe(study, violation->constraint));
    if (isfinite(violation->amount) && violation->amount != 0)
        say(words, " (violation %.3g)", violation->amount);
}

static void say_finding(sentence *words, const mx_study *study, const mx_judgement *judgement) {
    const mx_claim *claim = &judgement->claim;
    const mx_verdict *verdict = &judgement->verdict;
    switch (verdict->finding) {
    case MX_FINDING_BEST:
        say(words, claim->size ? "no subset does better" : "no subset has a feasible point");
        break;
    case MX_FINDING_WRONG_SOLVENTS:
        say_wrong_solvents(words, study, judgement);
        break;
    case MX_FINDING_WRONG_COMPOSITION:
        say(words, "right solvents, wrong composition: ");
        say_blend(words, study, &verdict->subset_best);
        break;
    case MX_FINDING_UNDERSTATED:
        say(words, "the blend is the best, but it gives %.6g, not %.6g", verdict->evaluated,
            claim->objective);
        break;
    case MX_FINDING_LACKS_REQUIRED:
        say_lacking(words, study, claim);
        break;
    case MX_FINDING_BREAKS_CONSTRAINT:
        say_violation(words, study, &verdict->violation);
        break;
    case MX_FINDING_OVERSTATED:
        say(words, "the objective is not reached: %s gives %.6g, not %.6g",
            claim->has_blend ? "the claimed blend" : "the best blend found of these solvents",
            verdict->evaluated, claim->objective);
        break;
    case MX_FINDING_BEATS_ENUMERATION:
        say(words, "the results file misses a point that passes the recheck: ");
        say_blend(words, study, &verdict->subset_best);
        break;
    case MX_FINDING_INCOMPLETE:
        say(words, "nothing beats it so far, but the enumeration is incomplete");
        break;
    case MX_FINDING_MISSING_PARAMETERS:
        say(words, "interaction parameters are missing for these solvents");
        break;
    case MX_FINDING_SOLVER_FAILED:
        say(words, "the solver broke down on these solvents");
        break;
    }
}

char *mx_judge_explain(const mx_study *study, const mx_judgement *judgement) {
    sentence words = {""};
    say_finding(&words, study, judgement);
    mx_finding finding = judgement->verdict.finding;
    if (judgement->proved && finding == MX_FINDING_BEST)
        say(&words, ", proved to a relative gap of %g", judgement->proof_gap);
    else if (judgement->proved && strcmp(mx_finding_verdict(finding), "suboptimal") == 0)
        say(&words, "; the best is proved optimal");
    return mx_format("%s", words.text);
}

static void say_count(sentence *words, uint64_t count, const char *state) {
    if (count > 0)
        say(words, "; %s subset%s %s", mx_text_count(count).text, count == 1 ? " is" : "s are", state);
}

char *mx_judge_warning(const mx_judgement *judgement) {
    sentence words = {""};
    if (judgement->sizes_beyond_run)
        say(&words, "; the run lacks some of the claim's sizes");
    say_count(&words, judgement->unsolved, "not solved yet");
    say_count(&words, judgement->proved ? 0 : judgement->failed, "marked failed");
    say_count(&words, judgement->missing_parameters, "marked missing_parameters");
    if (judgement->rows_changed)
        say(&words, "; the results file was edited after the run");
    return words.text[0] ? mx_format("a better blend may exist: %s", words.text + strlen("; ")) : NULL;
}

static void add_point(mx_table *table, const mx_study *study, const int *solvents, const double *blend,
                      int size) {
    if (size > 0)
        mx_table_subset(table, study, solvents, size);
    else
        mx_table_empty(table);
    if (size > 0 && blend)
        mx_table_blend(table, blend, size);
    else
        mx_table_empty(table);
}

static void add_rank(mx_table *table, uint64_t rank) {
    if (rank > 0)
        mx_table_integer(table, rank);
    else
        mx_table_empty(table);
}

static void add_judgement(mx_table *table, const mx_study *study, const mx_judgement *judgement) {
    const mx_claim *claim = &judgement->claim;
    const mx_verdict *verdict = &judgement->verdict;
    mx_constraint broken = verdict->violation.constraint;
    char *explanation = mx_judge_explain(study, judgement), *warning = mx_judge_warning(judgement);
    mx_table_text(table, claim->label);
    mx_table_integer(table, (uint64_t)claim->min_size);
    mx_table_integer(table, (uint64_t)claim->max_size);
    add_point(table, study, claim->solvents, claim->has_blend ? claim->blend : NULL, claim->size);
    mx_table_number(table, claim->objective);
    mx_table_number(table, claim->seconds);
    mx_table_text(table, mx_finding_verdict(verdict->finding));
    mx_table_text(table, mx_finding_cause(verdict->finding));
    mx_table_flag(table, judgement->proved);
    add_rank(table, judgement->rank_is_exact ? judgement->rank : 0);
    add_rank(table, judgement->rank);
    mx_table_number(table, verdict->gap);
    mx_table_number(table, verdict->evaluated);
    mx_table_number(table, verdict->subset_best.objective);
    add_point(table, study, verdict->best.solvents, verdict->best.blend, verdict->best.size);
    mx_table_number(table, verdict->best.objective);
    mx_table_text(table, broken == MX_VIOLATES_NOTHING ? NULL : mx_constraint_describe(study, broken));
    mx_table_text(table, explanation);
    mx_table_text(table, warning);
    free(explanation);
    free(warning);
}

mx_table *mx_judge_table(const mx_study *study, const mx_judgement *judgements, int count) {
    mx_table *table =
        mx_table_create("label,min_size,max_size,solvents,blend,objective,seconds,verdict,cause,"
                        "proved,rank,rank_at_least,gap,evaluated_objective,subset_objective,"
                        "best_solvents,best_blend,best_objective,violation,explanation,warning");
    for (int i = 0; i < count; i++)
        add_judgement(table, study, &judgements[i]);
    return table;
}

static void add_verdict(mx_table *table, const mx_study *study, const mx_judgement *judgement) {
    const mx_claim *claim = &judgement->claim;
    char *explanation = mx_judge_explain(study, judgement), *warning = mx_judge_warning(judgement);
    char *reason = mx_format("%s%s%s", explanation, warning ? "; " : "", warning ? warning : "");
    char *rank = mx_format("\u2265\u00a0%s", mx_text_count(judgement->rank).text);
    mx_table_text(table, claim->label);
    mx_table_subset(table, study, claim->solvents, claim->size);
    mx_table_number(table, claim->objective);
    mx_table_text(table, mx_finding_verdict(judgement->verdict.finding));
    if (judgement->rank == 0)
        mx_table_empty(table);
    else
        mx_table_value(table, judgement->rank_is_exact ? mx_json_count(judgement->rank) : mx_json_text(rank));
    mx_table_number(table, judgement->verdict.best.objective);
    mx_table_text(table, reason);
    free(explanation);
    free(warning);
    free(reason);
    free(rank);
}

mx_table *mx_judge_brief_table(const mx_study *study, const mx_judgement *judgements, int count) {
    mx_table *table = mx_table_create("label,solvents,claimed,verdict,rank,best,reason");
    for (int i = 0; i < count; i++)
        add_verdict(table, study, &judgements[i]);
    return table;
}
