/* What a results file comes to, in the tables and sentences that the summary, `show` and the report share. */
#ifndef MX_IO_OUTPUT_RESULTS_OVERVIEW_H
#define MX_IO_OUTPUT_RESULTS_OVERVIEW_H

#include "enumerate/subsets/census.h"
#include "io/output/format/table.h"
#include "io/output/results/distinct_ranking.h"

typedef struct {
    mx_results *results;
    const mx_study *study;
    const mx_run_facts *facts;
    const mx_proof *proof;
    mx_size_facts total;
    mx_census census;
    bool altered;                     /* set by mx_overview_verify */
    char *failed;                     /* the first few failed subsets, by name; NULL if none is stored */
    mx_record bests[MX_MAX_SIZE + 1]; /* by size, and of all sizes at 0; see mx_overview_best */
    mx_record unmarked;               /* the best row without a mark; not optimal if there is none */
} mx_overview;

/* On failure there is nothing to close. */
mx_code mx_overview_open(const char *path, mx_overview *overview, mx_error *error);
void mx_overview_close(mx_overview *overview);

/* Reads every row, so that the caveats can tell if the file was edited or damaged. */
mx_code mx_overview_verify(mx_overview *overview, mx_error *error);

/* The best row of a size, or of all for size 0. NULL if no row is optimal. */
const mx_record *mx_overview_best(const mx_overview *overview, int size);

/* Whether the file lacks optimal rows that were solved: after --keep, or in a large run that was stopped. */
bool mx_overview_dropped_rows(const mx_overview *overview);

/* Adds the best `limit` rows of a size, or of all for size 0, to a table from mx_blends_table. The ranking of
 * all sizes ends where a dropped row might come next, so that every rank is true. */
mx_code mx_overview_rank(const mx_overview *overview, int size, size_t limit, mx_output_format format,
                         mx_table *table, mx_error *error);

/* As mx_results_rank_distinct, but of equivalent rows it lists the one that mx_overview_best gives. */
mx_code mx_overview_rank_distinct(const mx_overview *overview, int size, size_t limit, double min_gain,
                                  mx_distinct_ranking *ranking, mx_error *error);

/* New tables: the best row of each size; the statuses by size; the costliest missing pairs, with at most
 * name_limit solvents named for each. */
mx_table *mx_overview_bests(const mx_overview *overview);
mx_table *mx_overview_statuses(const mx_overview *overview);
mx_table *mx_overview_missing(const mx_overview *overview, int pair_limit, int name_limit);
/* A new string such as "water; ethanol and 7 more", or NULL for no solvent. */
char *mx_overview_list_solvents(const mx_study *study, const int *solvents, int count, int limit);
/* Every missing pair with all its solvents. Like the table, it needs only the study and the census. */
json_t *mx_overview_missing_json(const mx_overview *overview);

/* New JSON arrays of sentences: what limits the results (coverage, dropped rows, failures, missing
 * parameters); and what has been proved. Without a stored proof, none holds the word "proved". */
json_t *mx_overview_caveats(const mx_overview *overview);
json_t *mx_overview_proof(const mx_overview *overview);

/* A new line on the best blend without a mark, if the best of all has one; otherwise NULL. */
char *mx_overview_unmarked(const mx_overview *overview);

/* A new string for a ranking that is cut short, which says why; otherwise NULL. */
char *mx_overview_why_short(const mx_overview *overview, const mx_distinct_ranking *ranking);

#endif
