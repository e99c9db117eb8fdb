#include <math.h>
#include <stdlib.h>

#include "cli/command.h"
#include "core/memory.h"
#include "io/output/text.h"
#include "nlp/gdp/gdp.h"
#include "validate/claims.h"
#include "validate/judge.h"

static const double LOOSEST_TOLERANCE = 0.1;

typedef struct {
    mx_output_format format;
    double tolerance;
    bool gdp;
    double time_limit;
} compare_settings;

static mx_code add_gdp_claim(const mx_study *study, mx_gdp_variant variant, const compare_settings *settings,
                             mx_claims *claims, mx_error *error) {
    char label[64];
    if (variant.formulation == MX_GDP_RESTRICTED)
        snprintf(label, sizeof label, "restricted N=%d", variant.max_size);
    else
        snprintf(label, sizeof label, "%s", mx_gdp_formulation_names[variant.formulation]);
    fprintf(stderr, "Solving the MINLP: %s\n", label);

    mx_gdp_settings search = {.time_limit = settings->time_limit};
    mx_gdp_answer answer;
    mx_code code = mx_gdp_solve(study, variant, &search, &answer, error);
    if (code != MX_OK)
        return code;
    if (answer.timed_out)
        fprintf(stderr, "warning: %s stopped at the time limit\n", label);
    if (answer.record.status == MX_STATUS_FAILED)
        return mx_fail(error, MX_RUNTIME_FAILURE, "%s: the solver broke down on every subset", label);
    mx_claim claim = mx_claim_from_record(label, variant.min_size, variant.max_size, &answer.record);
    claim.seconds = answer.seconds;
    mx_claims_add(claims, &claim);
    return MX_OK;
}

static mx_code add_gdp_claims(const mx_study *study, const compare_settings *settings, mx_claims *claims,
                              mx_error *error) {
    if (mx_gdp_replaces_stability(study))
        fputs("warning: the MINLP models use the pairwise test in place of `miscibility: stable`, so their "
              "answers may be infeasible here\n",
              stderr);
    mx_code code = MX_OK;
    for (int size = study->min_size; code == MX_OK && size <= study->max_size; size++)
        code = add_gdp_claim(study, (mx_gdp_variant){MX_GDP_RESTRICTED, size, size}, settings, claims, error);
    for (mx_gdp_formulation formulation = MX_GDP_BIG_M; code == MX_OK && formulation <= MX_GDP_HULL;
         formulation++)
        code = add_gdp_claim(study, (mx_gdp_variant){formulation, study->min_size, study->max_size}, settings,
                             claims, error);
    return code;
}

/* The cells that a claim and the enumeration's answer have in common. */
static void add_answer(mx_table *table, const mx_study *study, const mx_claim *answer) {
    char sizes[32];
    snprintf(sizes, sizeof sizes, answer->min_size == answer->max_size ? "%d" : "%d-%d", answer->min_size,
             answer->max_size);
    mx_table_text(table, answer->label);
    mx_table_text(table, sizes);
    mx_table_subset(table, study, answer->solvents, answer->size);
    mx_table_blend(table, answer->blend, answer->has_blend ? answer->size : 0);
    mx_table_number(table, answer->objective);
    char seconds[32];
    snprintf(seconds, sizeof seconds, "%.2f", answer->seconds);
    mx_table_text(table, isnan(answer->seconds) ? NULL : seconds);
}

static void add_enumeration_row(mx_table *table, const mx_results *results, const mx_judgement *judgement,
                                bool timed) {
    const mx_claim *claim = &judgement->claim;
    mx_claim best =
        mx_claim_from_record("enumeration", claim->min_size, claim->max_size, &judgement->verdict.best);
    best.seconds = timed ? 0 : NAN;
    for (int size = claim->min_size; size <= claim->max_size; size++)
        best.seconds += mx_results_facts(results)->sizes[size].solving_seconds;
    add_answer(table, mx_results_study(results), &best);
    bool partial = judgement->unsolved > 0 || judgement->sizes_beyond_run;
    mx_table_text(table, judgement->proved ? "proved" : partial ? "best so far" : "best found");
    mx_table_empty(table);
    mx_table_empty(table);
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
}

static bool same_sizes(const mx_claim *a, const mx_claim *b) {
    return a->min_size == b->min_size && a->max_size == b->max_size;
}

/* Each run of claims on the same sizes stands below the enumeration's answer for those sizes. */
static void print_for_reading(const mx_results *results, const mx_judgement *judgements, int count,
                              bool timed) {
    const mx_study *study = mx_results_study(results);
    mx_table *table = mx_table_create("label,sizes,solvents,blend,objective,seconds,verdict,rank,gap");
    for (int i = 0; i < count; i++) {
        if (i == 0 || !same_sizes(&judgements[i - 1].claim, &judgements[i].claim))
            add_enumeration_row(table, results, &judgements[i], timed);
        add_claim_row(table, study, &judgements[i]);
    }
    mx_table_print(table, MX_FORMAT_TABLE, stdout);
    mx_table_free(table);
    putchar('\n');
    for (int i = 0; i < count; i++) {
        char *explanation = mx_judge_explain(study, &judgements[i]);
        mx_print_line(stdout, "%s: %s.", judgements[i].claim.label, explanation);
        free(explanation);
    }
}

static void print_for_programs(const mx_study *study, const mx_judgement *judgements, int count,
                               const compare_settings *settings) {
    mx_table *table = mx_judge_table(study, judgements, count);
    if (settings->format == MX_FORMAT_JSON)
        mx_json_print(
            json_pack("{s:f, s:o}", "tolerance", settings->tolerance, "claims", mx_table_json(table)),
            stdout);
    else
        mx_table_print(table, MX_FORMAT_CSV, stdout);
    mx_table_free(table);
}

static void print_warnings(const mx_judgement *judgements, int count) {
    fflush(stdout);
    for (int i = 0; i < count; i++) {
        char *warning = mx_judge_warning(&judgements[i]);
        if (warning)
            mx_print_line(stderr, "warning: %s: %s", judgements[i].claim.label, warning);
        free(warning);
    }
}

static mx_code judge_and_print(mx_results *results, const mx_claims *claims, const compare_settings *settings,
                               mx_error *error) {
    mx_judgement *judgements = NULL;
    mx_code code = mx_judge_claims(results, claims, settings->tolerance, &judgements, error);
    if (code != MX_OK)
        return code;
    if (settings->format == MX_FORMAT_TABLE)
        print_for_reading(results, judgements, claims->count, settings->gdp);
    else
        print_for_programs(mx_results_study(results), judgements, claims->count, settings);
    print_warnings(judgements, claims->count);

    int others = 0;
    for (int i = 0; i < claims->count; i++)
        others += judgements[i].verdict.finding != MX_FINDING_BEST;
    free(judgements);
    if (others > 0)
        return mx_fail(error, MX_NOT_CONFIRMED, "%d of %d claim%s not confirmed", others, claims->count,
                       claims->count == 1 ? "" : "s");
    return MX_OK;
}

static mx_code compare(const mx_arguments *files, const compare_settings *settings, mx_error *error) {
    mx_results *results = NULL;
    mx_claims claims = {0};
    mx_code code = mx_results_open(files->items[0], &results, error);
    for (int i = 1; code == MX_OK && i < files->count; i++)
        code = mx_claims_read(files->items[i], mx_results_study(results), &claims, stderr, error);
    if (code == MX_OK && settings->gdp)
        code = add_gdp_claims(mx_results_study(results), settings, &claims, error);
    if (code == MX_OK)
        code = judge_and_print(results, &claims, settings, error);
    free(claims.items);
    mx_results_close(results);
    return code;
}

static compare_settings chosen = {.tolerance = MX_DEFAULT_CLAIM_TOLERANCE};

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    chosen.format = arguments->format;
    if (arguments->count == 1 && !chosen.gdp)
        return mx_fail(error, MX_BAD_INPUT, "nothing to compare: give a claims CSV, a .sol file or --gdp");
    if (chosen.time_limit > 0 && !chosen.gdp)
        return mx_fail(error, MX_BAD_INPUT, "--time-limit applies only with --gdp");
    if (chosen.tolerance > LOOSEST_TOLERANCE)
        return mx_fail(error, MX_BAD_INPUT, "--tolerance is relative, and at most %g", LOOSEST_TOLERANCE);
    return compare(arguments, &chosen, error);
}

const mx_command mx_command_compare = {
    .name = "compare",
    .summary = "judge claimed optima against the enumeration",
    .operands = "RESULTS.h5 [CLAIMS.csv | MODEL.sol]...",
    .description = "Solve each claimed optimum again, and judge it against the enumeration.\n"
                   "A claims CSV has the columns label,min_size,max_size,solvents,objective,blend.",
    .min_operands = 1,
    .max_operands = -1,
    .has_format = true,
    .options = {{.name = "tolerance",
                 .placeholder = "REL",
                 .help = "relative tolerance on objectives and blends (default 1e-4)",
                 .number = &chosen.tolerance},
                {.name = "gdp", .help = "also solve and judge every MINLP formulation", .flag = &chosen.gdp},
                {.name = "time-limit",
                 .placeholder = "SECONDS",
                 .help = "with --gdp: the time for each formulation",
                 .number = &chosen.time_limit}},
    .run = execute,
};
