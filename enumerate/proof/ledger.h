/* The state of `certify`: for each size the best point, and the subsets that are not yet closed. Each subset
 * has one short visit. One that this leaves open goes into the pool, and one that is stuck waits for a better
 * point. All sizes may be under way at once.
 *
 *     ledger = mx_ledger_create(...);              then mx_ledger_add_row, and perhaps mx_ledger_restore
 *     for each range of mx_ledger_unvisited(ledger, size), in any order:
 *         mx_ledger_add_row for each better point, mx_ledger_report_open for each open subset,
 *         and last mx_ledger_report_visit;
 *     meanwhile, for each slice that is taken from ledger.pool:
 *         mx_ledger_add_row for a better point, and then mx_ledger_report_slice;
 *
 * Work counts only once it is reported. So mx_ledger_proof and mx_ledger_save hold after any report, whatever
 * is still out. */
#ifndef MX_ENUMERATE_PROOF_LEDGER_H
#define MX_ENUMERATE_PROOF_LEDGER_H

#include "core/base/bytes.h"
#include "core/proof.h"
#include "enumerate/proof/pool.h"
#include "enumerate/schedule/ranges.h"

typedef struct {
    mx_record best; /* its objective is NaN if there is none */
    bool improved;  /* it is not the row that the results file had first */
    uint64_t outside, unvisited_outside, unvisited_excluded;
    mx_ranges visited;
    mx_bytes stuck; /* of mx_open_subset */
} mx_ledger_size;

typedef struct {
    const mx_study *study;
    double gap;
    uint64_t boxes;
    bool underflow; /* is why some subset was stuck */
    mx_bytes rows;  /* of mx_record: what the results file should gain or have replaced */
    mx_pool *pool;
    mx_ledger_size sizes[MX_MAX_SIZE + 1];
} mx_ledger;

/* Every subset is unvisited, and no point is known. `missing` is the run's count, by size, of the subsets
 * that lack parameters. It is used where the census is not exact, and then never closes a size. */
mx_ledger mx_ledger_create(const mx_study *study, double gap, const uint64_t *missing);
void mx_ledger_free(mx_ledger *ledger);

/* Notes a rechecked row for the results file, and takes it as the best of its size if it is. */
void mx_ledger_add_row(mx_ledger *ledger, const mx_record *row);

/* A new set. */
mx_ranges mx_ledger_unvisited(const mx_ledger *ledger, int size);

typedef struct {
    int size;
    mx_range range;
    uint64_t boxes, outside, excluded;
} mx_visit;

void mx_ledger_report_open(mx_ledger *ledger, mx_open_subset subset);
/* The range's other subsets are then held to be closed. */
void mx_ledger_report_visit(mx_ledger *ledger, const mx_visit *visit);
void mx_ledger_report_slice(mx_ledger *ledger, const mx_slice_report *report, size_t report_bytes);

void mx_ledger_save(const mx_ledger *ledger, mx_bytes *state);
/* For the same study, before any report. The saved points are rechecked. False, with no subset closed, unless
 * the state is this release's, for the same gap, and its best points stand. */
bool mx_ledger_restore(mx_ledger *ledger, mx_verifier *verifier, const mx_bytes *state);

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
