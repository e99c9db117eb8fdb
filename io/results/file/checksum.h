/* Checksums that show damage and edits. They are not meant to withstand forgery. A file's checksum is the sum
 * of its study's and its rows', so the order of the rows does not matter. All this is part of the format. */
#ifndef MX_IO_RESULTS_FILE_CHECKSUM_H
#define MX_IO_RESULTS_FILE_CHECKSUM_H

#include <stddef.h>

#include "core/proof.h"
#include "enumerate/ranking/distinct_list.h"

uint64_t mx_checksum_bytes(uint64_t state, const void *data, size_t size);
uint64_t mx_checksum_text(const char *text);
uint64_t mx_checksum_row(const mx_study *study, const mx_record *record);
/* Of /distinct, in order. */
uint64_t mx_checksum_distinct(const mx_study *study, const mx_distinct_lists *lists);
/* Ties what a proof says to the checksum of the file that it is about. */
uint64_t mx_checksum_proof(const mx_study *study, const mx_proof *proof, uint64_t file_checksum);

#endif
