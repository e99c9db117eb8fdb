/* Writes a results file or a part under a temporary name, in bounded memory. */
#ifndef MX_IO_RESULTS_FILE_WRITER_H
#define MX_IO_RESULTS_FILE_WRITER_H

#include "enumerate/schedule/batch.h"
#include "io/results/file/reader.h"

typedef struct mx_writer mx_writer;

/* row_counts is indexed by size. Messages name the `output`. The space must outlive the writer. A failure
 * here is reported by the next call. */
mx_writer *mx_writer_create(const char *temporary, const char *output, const mx_space *space,
                            const uint64_t *row_counts);
/* Of a part, which grows. In place of the space's identity it holds only the checksum of that. */
mx_writer *mx_writer_create_part(const char *temporary, const char *output, const mx_space *space,
                                 uint64_t identity_checksum);
/* Makes a results file of a part that has every row at its position. */
void mx_writer_make_whole(mx_writer *writer);

/* Each row is put once. Runs of consecutive rows are fast. */
mx_code mx_writer_put(mx_writer *writer, int size, uint64_t place, const mx_packed_row *row, mx_error *error);
mx_code mx_writer_append(mx_writer *writer, int size, const mx_packed_row *row, mx_error *error);
/* In a part: after the last rows, or else always at the rows' positions, which may leave gaps. */
#define MX_NEXT_PLACE UINT64_MAX
mx_code mx_writer_put_batch(mx_writer *writer, int size, uint64_t place, const mx_batch_contents *batch,
                            mx_error *error);

/* Some rows of a block, from a place on. They are not summed: the caller adds their checksums. */
mx_code mx_writer_put_block(mx_writer *writer, uint64_t place, const mx_block *block, mx_range rows,
                            mx_error *error);
void mx_writer_add_checksum(mx_writer *writer, uint64_t checksum);

/* After all rows have been put. */
void mx_writer_replace(mx_writer *writer, int size, uint64_t place, const mx_packed_row *old,
                       const mx_packed_row *row);

/* Once at most. Sorts the lists. */
void mx_writer_put_shortlist(mx_writer *writer, mx_row_lists *lists);

/* Copies the groups and datasets that a user has added at the top of another file. If that file fails its
 * checksum, so will this one. */
void mx_writer_copy_additions(mx_writer *writer, mx_results *source);

/* Writes the rest and closes the file. The proof, which only a study has, may be NULL. */
mx_code mx_writer_finish(mx_writer *writer, const mx_run_facts *facts, const mx_proof *proof,
                         mx_error *error);

/* Gives the finished file its name: see mx_file_publish. */
mx_code mx_writer_publish(mx_writer *writer, const char *path, mx_error *error);

/* Removes the temporary file if it is still there. NULL is allowed. */
void mx_writer_free(mx_writer *writer);

#endif
