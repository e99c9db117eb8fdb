/* Optimal rows as a table, with their measures by mass. */
#ifndef MX_IO_OUTPUT_RESULTS_BLENDS_H
#define MX_IO_OUTPUT_RESULTS_BLENDS_H

#include "core/proof.h"
#include "io/output/format/table.h"
#include "io/output/results/distinct_ranking.h"

/* For CSV and JSON, the flags and marks are columns; for MX_FORMAT_TABLE they are words in a column `note`.
 */
mx_table *mx_blends_table(const mx_study *study, mx_output_format format);

/* Rank 0 leaves that cell empty. The proof may be NULL. */
void mx_blends_add(mx_table *table, mx_output_format format, const mx_study *study, const mx_proof *proof,
                   size_t rank, const mx_record *record);

/* Such a row as a new JSON object; null if the record is NULL or not optimal. */
json_t *mx_blends_json(const mx_study *study, const mx_proof *proof, size_t rank, const mx_record *record);

/* A new table with those columns and `gain`. Equivalent solvents are in the note, or in `equivalents`. */
mx_table *mx_blends_distinct_table(const mx_study *study, const mx_proof *proof,
                                   const mx_distinct_ranking *ranking, mx_output_format format);

#endif
