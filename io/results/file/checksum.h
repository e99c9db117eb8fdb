/* Checksums that show damage and edits. They are not meant to withstand forgery. A file's checksum is the sum
 * of its identity's and its rows', so the order of the rows does not matter. All this is part of the format.
 */
#ifndef MX_IO_RESULTS_FILE_CHECKSUM_H
#define MX_IO_RESULTS_FILE_CHECKSUM_H

#include <stddef.h>

#include "core/proof.h"
#include "enumerate/rows/checksum.h"
#include "enumerate/rows/list.h"

uint64_t mx_checksum_bytes(uint64_t state, const void *data, size_t size);
uint64_t mx_checksum_text(const char *text);
/* Of its rows in their order. */
uint64_t mx_checksum_shortlist(const mx_space *space, const mx_row_lists *lists);
/* Ties what a proof says to the checksum of the file that it is about. */
uint64_t mx_checksum_proof(const mx_study *study, const mx_proof *proof, uint64_t file_checksum);

#endif
