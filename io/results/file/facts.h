/* What a results file says about the run that made it. Times are wall-clock seconds. */
#ifndef MX_IO_RESULTS_FILE_FACTS_H
#define MX_IO_RESULTS_FILE_FACTS_H

#include "enumerate/rows/versions.h"
#include "enumerate/schedule/batch.h"
#include "enumerate/schedule/ranges.h"

typedef struct {
    uint64_t subsets;                        /* or whatever the space holds */
    uint64_t assigned;                       /* to this shard; all of them without shards */
    uint64_t covered;                        /* solved so far */
    uint64_t status_counts[MX_STATUS_COUNT]; /* of the covered subsets, whether or not their rows are kept */
    uint64_t iterations;                     /* Ipopt's */
    uint64_t flagged;         /* in a study, optimal rows that kept the native point because Ipopt failed */
    double solving_seconds;   /* summed over ranks */
    double shortlist_seconds; /* the part of that spent on choosing the shortlist's rows */
    mx_ranges positions;      /* the covered ones; see enumerate/schedule/plan.h */
} mx_size_facts;

typedef struct {
    uint64_t subsets;
    double solving_seconds, waiting_seconds, writing_seconds;
} mx_rank_facts;

typedef struct {
    bool complete; /* every index of the space is covered; never so in one shard of several */
    bool preview;  /* a large run that was stopped: only its best rows are here, and the rest in its parts */
    mx_plan plan;  /* --solver, --keep and --shard */
    mx_versions versions; /* of the last launch that solved anything */
    char mixed[160];      /* such as "avx2 and portable kernels", if the rows come from unlike programs */
    char started[32];     /* UTC, as in 2026-01-31T12:00:00Z */
    int launches;         /* 1, and 1 more for each resume or further shard */

    /* Restarts add up, rank by rank. Merged shards count as running side by side: their ranks follow one
     * another, and the wall time is the longest shard's plus the merge. */
    double wall_seconds;
    int rank_count;
    mx_rank_facts *ranks;

    mx_size_facts sizes[MX_MAX_SIZE + 1]; /* indexed by size; zero outside min_size to max_size */
} mx_run_facts;

/* Nothing covered yet, and no ranks. */
mx_run_facts mx_facts_create(const mx_space *space, const mx_plan *plan);
void mx_facts_free(mx_run_facts *facts);

/* The sum over all sizes, without positions. */
mx_size_facts mx_facts_total(const mx_run_facts *facts);

/* The rank's entry. The list grows to hold it. */
mx_rank_facts *mx_facts_rank(mx_run_facts *facts, int rank);

/* Counts what a rank did in so many seconds, but covers no position. */
void mx_facts_add_work(mx_run_facts *facts, int size, const mx_tally *tally, int rank, double seconds);

/* Notes in `mixed` if rows from a program with those versions would not match the rows so far bit for bit. */
void mx_facts_compare_versions(mx_run_facts *facts, const mx_versions *versions);

/* Adds a later stretch of the same run. */
void mx_facts_add_part(mx_run_facts *facts, const mx_run_facts *part);
/* Adds a shard's counts and times, but not its positions, to the facts of a whole space. */
void mx_facts_add_shard(mx_run_facts *facts, const mx_run_facts *shard);

#endif
