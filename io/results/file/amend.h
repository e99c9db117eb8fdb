/* Changes a results file without risking it: a changed copy is written, synced and renamed over it. The
 * copy is made under the output's lock, so the next job clears away one that a killed job left. */
#ifndef MX_IO_RESULTS_FILE_AMEND_H
#define MX_IO_RESULTS_FILE_AMEND_H

#include "io/results/file/reader.h"

/* MX_BAD_INPUT if the file could not be replaced, so that a long proof is not begun in vain. */
mx_code mx_results_check_amendable(const mx_results *results, mx_error *error);

/* Stores the proof, and rows of any status that replace those of the same index or solvents, or are added.
 * They may come in any order, and of two for one subset the better is taken. The proof is tied to the rows
 * and the study as they then stand. Refused if another program has replaced the file since it was opened.
 * `results` stays open on the old contents. */
mx_code mx_results_amend(mx_results *results, const mx_proof *proof, const mx_record *rows, size_t row_count,
                         mx_error *error);

#endif
