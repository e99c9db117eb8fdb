/* The tables of validate/verdicts/judge.h. */
#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "core/objective.h"
#include "io/output/format/text.h"
#include "io/output/results/marks.h"
#include "validate/claims/claim_table.h"
#include "validate/verdicts/judge.h"

static void add_point(mx_table *table, const mx_study *study, const mx_claim *point) {
    if (point->size > 0)
        mx_table_subset(table, study, point->solvents, point->size);
    else
        mx_table_empty(table);
    mx_claim_add_blend(table, &point->blend, point->size);
}

/* What the claim was held against, in the same form. */
static mx_claim best_of(const mx_study *study, const mx_judgement *judgement) {
    return mx_claim_from_record(study, judgement->by_search ? "search" : "enumeration",
                                judgement->claim.min_size, judgement->claim.max_size,
                                &judgement->verdict.best);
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
    add_point(table, study, claim);
    mx_table_number(table, claim->objective.value);
    mx_table_number(table, claim->seconds);
    mx_table_text(table, mx_finding_verdict(verdict->finding));
    mx_table_text(table, mx_finding_cause(verdict->finding));
    mx_table_flag(table, judgement->proved);
    add_rank(table, judgement->rank_is_exact ? judgement->rank : 0);
    add_rank(table, judgement->rank);
    mx_table_number(table, verdict->gap);
    mx_table_number(table, mx_objective_state(study, verdict->evaluated));
    mx_table_number(table, mx_objective_state(study, verdict->subset_best.objective));
    mx_claim best = best_of(study, judgement);
    add_point(table, study, &best);
    mx_table_number(table, mx_objective_state(study, verdict->best.objective));
    mx_table_text(table, broken == MX_VIOLATES_NOTHING ? NULL : mx_constraint_describe(study, broken));
    mx_table_text(table, explanation);
    mx_table_text(table, warning);
    mx_claim_add_choices(table, study, claim);
    mx_claim_add_choices(table, study, &best);
    free(explanation);
    free(warning);
}

mx_table *mx_judge_table(const mx_study *study, const mx_judgement *judgements, int count,
                         mx_output_format format) {
    char *columns = mx_format("label,min_size,max_size,solvents,blend,objective,seconds,verdict,cause,"
                              "proved,rank,rank_at_least,gap,evaluated_objective,subset_objective,"
                              "best_solvents,best_blend,best_objective,violation,explanation,warning");
    mx_claim_name_choices(study, "", &columns);
    mx_claim_name_choices(study, "best_", &columns);
    mx_append(&columns, ",best_marks,marks");
    mx_table *table = mx_table_create(columns);
    free(columns);
    for (int i = 0; i < count; i++) {
        add_judgement(table, study, &judgements[i]);
        mx_table_value(table, mx_marks_cell(study, &judgements[i].verdict.best, format));
        mx_table_value(table, mx_marks_cell(study, &judgements[i].verdict.point, format));
    }
    return table;
}

static void add_verdict(mx_table *table, const mx_study *study, const mx_judgement *judgement) {
    const mx_claim *claim = &judgement->claim;
    char *explanation = mx_judge_explain(study, judgement), *warning = mx_judge_warning(judgement);
    char *reason = mx_format("%s%s%s", explanation, warning ? "; " : "", warning ? warning : "");
    char *rank = mx_format("\u2265\u00a0%s", mx_text_count(judgement->rank).text);
    mx_table_text(table, claim->label);
    mx_table_subset(table, study, claim->solvents, claim->size);
    mx_table_objective(table, MX_FORMAT_TABLE, study, claim->objective.value - study->origin);
    mx_table_text(table, mx_finding_verdict(judgement->verdict.finding));
    if (judgement->rank == 0)
        mx_table_empty(table);
    else
        mx_table_value(table, judgement->rank_is_exact ? mx_json_count(judgement->rank) : mx_json_text(rank));
    mx_table_objective(table, MX_FORMAT_TABLE, study, judgement->verdict.best.objective);
    mx_table_text(table, reason);
    mx_table_value(table, mx_marks_cell(study, &judgement->verdict.point, MX_FORMAT_TABLE));
    free(explanation);
    free(warning);
    free(reason);
    free(rank);
}

mx_table *mx_judge_brief_table(const mx_study *study, const mx_judgement *judgements, int count) {
    mx_table *table = mx_table_create("label,solvents,claimed,verdict,rank,best,reason,note");
    for (int i = 0; i < count; i++)
        add_verdict(table, study, &judgements[i]);
    return table;
}

/* The cells that a claim and the enumeration's answer have in common. */
static void add_answer(mx_table *table, const mx_study *study, const mx_claim *answer) {
    char sizes[32];
    snprintf(sizes, sizeof sizes, answer->min_size == answer->max_size ? "%d" : "%d-%d", answer->min_size,
             answer->max_size);
    mx_table_text(table, answer->label);
    mx_table_text(table, sizes);
    mx_table_subset(table, study, answer->solvents, answer->size);
    mx_claim_add_blend(table, &answer->blend, answer->size);
    mx_claim_add_choices(table, study, answer);
    mx_table_objective(table, MX_FORMAT_TABLE, study, answer->objective.value - study->origin);
    char seconds[32];
    snprintf(seconds, sizeof seconds, "%.2f", answer->seconds);
    mx_table_text(table, isnan(answer->seconds) ? NULL : seconds);
}

static void add_best_row(mx_table *table, const mx_study *study, const mx_judgement *judgement, bool timed) {
    mx_claim best = best_of(study, judgement);
    best.seconds = timed ? judgement->reference_seconds : NAN;
    add_answer(table, study, &best);
    bool partial = judgement->unsolved > 0 || judgement->sizes_beyond_run || judgement->by_search;
    mx_table_text(table, judgement->proved ? "proved" : partial ? "best so far" : "best found");
    mx_table_empty(table);
    mx_table_empty(table);
    mx_table_value(table, mx_marks_cell(study, &judgement->verdict.best, MX_FORMAT_TABLE));
}

static void add_claim_row(mx_table *table, const mx_study *study, const mx_judgement *judgement) {
    char rank[48], gap[32];
    snprintf(rank, sizeof rank, "%s%s",
             judgement->rank_is_exact ? "" : ">= ", mx_text_count(judgement->rank).text);
    snprintf(gap, sizeof gap, "%.3f%%",
             fabs(judgement->verdict.gap) < 5e-6 ? 0 : 100 * judgement->verdict.gap);
    add_answer(table, study, &judgement->claim);
    mx_table_text(table, mx_finding_verdict(judgement->verdict.finding));
    mx_table_text(table, judgement->rank > 0 ? rank : NULL);
    mx_table_text(table, isfinite(judgement->verdict.gap) ? gap : NULL);
    mx_table_value(table, mx_marks_cell(study, &judgement->verdict.point, MX_FORMAT_TABLE));
}

static bool same_sizes(const mx_claim *a, const mx_claim *b) {
    return a->min_size == b->min_size && a->max_size == b->max_size;
}

void mx_judge_print(const mx_study *study, const mx_judgement *judgements, int count, bool timed,
                    FILE *stream) {
    char *columns = mx_format("label,sizes,solvents,blend");
    mx_claim_name_choices(study, "", &columns);
    mx_append(&columns, ",objective,seconds,verdict,rank,gap,note");
    mx_table *table = mx_table_create(columns);
    free(columns);
    for (int i = 0; i < count; i++) {
        if (i == 0 || !same_sizes(&judgements[i - 1].claim, &judgements[i].claim))
            add_best_row(table, study, &judgements[i], timed);
        add_claim_row(table, study, &judgements[i]);
    }
    mx_table_print_and_free(table, MX_FORMAT_TABLE, stream);
    fputc('\n', stream);
    for (int i = 0; i < count; i++) {
        char *explanation = mx_judge_explain(study, &judgements[i]);
        mx_print_line(stream, "%s: %s.", judgements[i].claim.label, explanation);
        free(explanation);
    }
}
