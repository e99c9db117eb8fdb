/* Reads a results file: complete, stopped early, or a shard. Its rows may have been removed or edited since,
 * so nothing here relies on a stored ranking, and the counts in the facts need not match the rows. Any row
 * that is returned has a valid status and valid solvents, and a finite objective if and only if it is
 * optimal. A missing, foreign, truncated, damaged or too new file gives MX_BAD_INPUT, and is named. */
#ifndef MX_IO_RESULTS_FILE_READER_H
#define MX_IO_RESULTS_FILE_READER_H

#include "core/base/error.h"
#include "core/proof.h"
#include "enumerate/rows/list.h"
#include "io/results/file/facts.h"
#include "io/results/hdf/block.h"

typedef struct mx_results mx_results;

/* Of the group in which a run with --keep stores its space's shortlist. */
typedef enum { MX_SHORTLIST_ABSENT, MX_SHORTLIST_DAMAGED, MX_SHORTLIST_SOUND } mx_shortlist_state;

/* A good number of rows to read at a time. */
enum { MX_RESULTS_BLOCK = 2048 };

/* *results is NULL on failure, and closing NULL does nothing. A file with the identity of the expected space,
 * which may be NULL, takes that for its own: this is quick, and the space must outlive it. */
mx_code mx_results_open_any(const char *path, const mx_space *expected, mx_results **results,
                            mx_error *error);
/* The same for a file that may be a part. One that has not this checksum of the space's identity is refused,
 * and sets *foreign. */
mx_code mx_results_open_part(const char *path, const mx_space *space, uint64_t identity_checksum,
                             mx_results **results, bool *foreign, mx_error *error);
void mx_results_close(mx_results *results);

/* Whether the file's rows may not be joined with the space's. If so, describes the first difference. */
bool mx_results_differs(const mx_results *results, const mx_space *space, mx_error *difference);

/* These belong to the open file. */
const char *mx_results_path(const mx_results *results);
const mx_space *mx_results_space(const mx_results *results);
const mx_run_facts *mx_results_facts(const mx_results *results);

/* `attempted` is false if certify has not run, or if the rows or the study have changed since it did. */
const mx_proof *mx_results_proof(const mx_results *results);
/* Whether the file holds a proof that was set aside because of such a change. */
bool mx_results_proof_is_stale(const mx_results *results);

/* 0 for a size that the space does not have. */
uint64_t mx_results_row_count(const mx_results *results, int size);

/* Rows first to first + count - 1 of a size, which must exist. Rows are in ascending order of index. */
mx_code mx_results_read_rows(mx_results *results, int size, uint64_t first, size_t count, void *rows,
                             mx_error *error);
/* The same, several times faster. */
mx_code mx_results_read_scores(mx_results *results, int size, uint64_t first, size_t count, mx_score *scores,
                               mx_error *error);
/* One row, until the next call. Those after it are read with it, so many in ascending order are quick. */
mx_code mx_results_pick_row(mx_results *results, int size, uint64_t row, const mx_packed_row **picked,
                            mx_error *error);
/* A good number of rows from one that exists, as they stand in the file: they may be impossible. */
mx_code mx_results_read_block(mx_results *results, int size, uint64_t first, mx_block *block,
                              mx_error *error);

/* Calls visit for the score of every row of a size, in order. */
mx_code mx_results_scan(mx_results *results, int size, void (*visit)(void *context, const mx_score *score),
                        void *context, mx_error *error);
/* The same for whole rows, until it returns anything but MX_OK. */
typedef mx_code (*mx_row_visitor)(void *context, const mx_layout *layout, const mx_packed_row *row,
                                  mx_error *error);
mx_code mx_results_visit(mx_results *results, int size, mx_row_visitor visit, void *context, mx_error *error);

/* Fills an empty list, of one of the space's layouts, with the best optimal rows in order. */
mx_code mx_results_best_rows(mx_results *results, mx_row_list *best, mx_error *error);

/* The place and the score of an index's row. *found is false if it is not covered, or --keep dropped it. */
mx_code mx_results_find_row(mx_results *results, int size, uint64_t index, uint64_t *row, mx_score *score,
                            bool *found, mx_error *error);

/* Creates the lists, sorted, for the caller to free. They are empty unless the group is sound. */
mx_shortlist_state mx_results_shortlist(const mx_results *results, mx_row_lists *lists);

/* How many of a size's best rows the file is sure to hold, or UINT64_MAX if it holds all that were solved. */
uint64_t mx_results_sure_rows(const mx_results *results, int size);

/* What the file says that the checksums of its rows add up to. */
uint64_t mx_results_rows_checksum(const mx_results *results);
/* Reads every row, and says whether they are still what mixenum wrote. */
mx_code mx_results_verify(mx_results *results, bool *intact, mx_error *error);
/* MX_BAD_INPUT unless they are, and the stored counts agree with them. */
mx_code mx_results_require_intact(mx_results *results, mx_error *error);

/* The rest is for the results of a study. */
mx_code mx_results_open(const char *path, mx_results **results, mx_error *error);
const mx_study *mx_results_study(const mx_results *results);
mx_code mx_results_read(mx_results *results, int size, uint64_t first, size_t count, mx_record *records,
                        mx_error *error);
/* As mx_results_pick_row. */
mx_code mx_results_pick(mx_results *results, int size, uint64_t row, mx_record *record, mx_error *error);

/* A new array of the best `limit` optimal rows of a size or fewer, best first, with ties going to the lower
 * index. Size 0 ranks all sizes together, and there ties within the solvers' accuracy go to the smaller (see
 * mx_best_size). Free it even if *count is 0. */
mx_code mx_results_best(mx_results *results, int size, size_t limit, mx_record **records, size_t *count,
                        mx_error *error);

/* The row of a subset, given as ascending solvent indices, if it is the study's and the file has it. */
mx_code mx_results_find(mx_results *results, int size, const int *solvents, mx_record *record, bool *found,
                        mx_error *error);

#endif
