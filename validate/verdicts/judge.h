/* Judges claims against a results file or a search, and puts the verdicts into words. */
#ifndef MX_VALIDATE_VERDICTS_JUDGE_H
#define MX_VALIDATE_VERDICTS_JUDGE_H

#include "enumerate/search/answer.h"
#include "io/output/format/table.h"
#include "io/results/file/reader.h"
#include "validate/verdicts/verdict.h"

/* Counts and ranks are within the claim's sizes. */
typedef struct {
    mx_claim claim;
    mx_verdict verdict;
    uint64_t rank;      /* 1 + the subsets that beat the claimed solvents' best blend; 0 if they have none */
    bool rank_is_exact; /* otherwise it is a lower bound: rows were dropped, or are unsolved */
    bool proved;        /* verdict.best is proved optimal, within proof_gap */
    double proof_gap;
    uint64_t unsolved, failed, missing_parameters; /* subsets */
    bool sizes_beyond_run;                         /* the claim covers sizes that the study does not */
    double reference_seconds;                      /* that the run or the search took over those sizes */
    bool by_search;    /* which ranks nothing, and counts missing parameters over all sizes */
    bool rows_changed; /* the file was edited after mixenum wrote it */
} mx_judgement;

/* A new array with one judgement for each claim, or NULL on failure. The tolerance is relative, usually
 * MX_DEFAULT_CLAIM_TOLERANCE. */
mx_code mx_judge_claims(mx_results *results, const mx_claims *claims, double tolerance,
                        mx_judgement **judgements, mx_error *error);

/* The same against what `mixenum search` has shown. */
mx_judgement *mx_judge_by_search(const mx_study *study, const mx_search_answer *answer,
                                 const mx_claims *claims, double tolerance);

/* A new sentence with the reason, and the better blend or the broken constraint. It holds users' text. */
char *mx_judge_explain(const mx_study *study, const mx_judgement *judgement);

/* A new sentence on what weakens the verdict, or NULL if nothing does. */
char *mx_judge_warning(const mx_judgement *judgement);

/* A new table with every field of `compare --format csv`. */
mx_table *mx_judge_table(const mx_study *study, const mx_judgement *judgements, int count,
                         mx_output_format format);

/* A new table with the few that the report shows. */
mx_table *mx_judge_brief_table(const mx_study *study, const mx_judgement *judgements, int count);

/* Prints each run of claims on the same sizes below the enumeration's answer, then their sentences. */
void mx_judge_print(const mx_study *study, const mx_judgement *judgements, int count, bool timed,
                    FILE *stream);

#endif
