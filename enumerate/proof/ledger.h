/* The state of a proof in progress: for each size the best point, and the subsets that are not yet closed.
 * A size goes in passes. The first covers every subset, and each later one those that were left open. */
#ifndef MX_ENUMERATE_PROOF_LEDGER_H
#define MX_ENUMERATE_PROOF_LEDGER_H

#include "core/base/bytes.h"
#include "core/proof.h"
#include "enumerate/schedule/ranges.h"

typedef struct {
    uint64_t index;
    double bound;
    bool stuck;          /* more work will not help, */
    double best_at_time; /* unless the best value moves on from this */
} mx_open_subset;

typedef struct {
    mx_record best; /* its objective is NaN if there is none */
    bool improved;  /* it is not the row that the results file had first */
    uint64_t outside, unvisited_outside, unvisited_excluded;
    mx_ranges unvisited;
    mx_bytes open;    /* of mx_open_subset; between passes, by ascending index */
    mx_bytes retried; /* those of the pass under way, as they were before it */
} mx_ledger_size;

typedef struct {
    const mx_study *study;
    double gap;
    uint64_t boxes;
    bool underflow; /* is why some subset was stuck */
    mx_bytes rows;  /* of mx_record: what the results file should gain or have replaced */
    mx_ledger_size sizes[MX_MAX_SIZE + 1];
} mx_ledger;

/* Every subset is unvisited, and no point is known. `missing` is the run's count, by size, of the subsets
 * that lack parameters. It is used where the census is not exact, and then never closes a size. */
mx_ledger mx_ledger_create(const mx_study *study, double gap, const uint64_t *missing);
void mx_ledger_free(mx_ledger *ledger);

/* Notes a rechecked row for the results file, and takes it as the best of its size if it is. */
void mx_ledger_add_row(mx_ledger *ledger, const mx_record *row);

/* Whether any subset of the size is worth another pass. */
bool mx_ledger_has_work(const mx_ledger *ledger, int size);
/* Returns those subsets. Each is then held to be closed unless it is reported or handed back. */
mx_ranges mx_ledger_begin_pass(mx_ledger *ledger, int size);
void mx_ledger_report_open(mx_ledger *ledger, int size, mx_open_subset subset);
void mx_ledger_report_outside(mx_ledger *ledger, int size, uint64_t count);
void mx_ledger_report_excluded(mx_ledger *ledger, int size, uint64_t count);
/* Takes over the ranges that were not reached. */
void mx_ledger_end_pass(mx_ledger *ledger, int size, mx_ranges undone);

/* Between passes. */
mx_proof mx_ledger_proof(const mx_ledger *ledger);

/* Sets `excluded`. Takes `proved` from each size whose other subsets all lie outside, and from the whole if
 * every size's do. */
void mx_ledger_void_unexamined(const mx_study *study, mx_proof *proof);

/* Adds to a proof what an earlier one of the same study knew better. False if the earlier one is the stronger
 * as it stands. */
bool mx_ledger_merge_proofs(const mx_study *study, const mx_proof *earlier, mx_proof *proof);

/* Up to `limit` of a size's open subsets, those with the most promising bounds first. Returns how many. */
size_t mx_ledger_list_open(const mx_ledger *ledger, int size, size_t limit, mx_open_subset *list);

#endif
