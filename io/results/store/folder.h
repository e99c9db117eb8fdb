/* What earlier launches left of a run: the output, and the parts folder beside it.
 *
 *     part-NNNNNNNN.h5   a checkpoint: closed, synced and never changed
 *     identity.h5        results without rows: what the parts are of, which they hold only a checksum of
 *     replace            says that the output is an older run's, which --force will replace
 *     partial.h5         the partial result, while that file is in its way
 *
 * A row is the same whoever solves it, so any set of sound files that do not overlap is a valid
 * start. That is why a kill between any two steps is harmless. */
#ifndef MX_IO_RESULTS_STORE_FOLDER_H
#define MX_IO_RESULTS_STORE_FOLDER_H

#include "io/results/store/collection.h"

typedef struct {
    mx_lock *lock;
    char *marker, *partial, *identity;
    bool replacing; /* the marker is in force */
    bool had_work;  /* it held parts or the marker when it was opened */
    unsigned long last_part;
} mx_folder;

/* A copy of the identity of the run that --resume would continue, if that can be read and is not the space's.
 */
char *mx_folder_other_identity(const char *output, const mx_space *space);

mx_code mx_folder_open(mx_folder *folder, const char *output, FILE *notes, mx_error *error);
/* Removes the identity if no part is left. */
void mx_folder_close(mx_folder *folder);

char *mx_folder_name_next_part(mx_folder *folder); /* a new string */

/* Where a partial result is. */
const char *mx_folder_partial(const mx_folder *folder);

mx_code mx_folder_mark_replacing(mx_folder *folder, mx_error *error);
void mx_folder_remove_parts(const mx_folder *folder);
/* The parts, the marker and the partial result in the folder. */
void mx_folder_clear(mx_folder *folder);

/* Collects all that can be resumed, or sets *finished if the output already is. Damaged parts are skipped,
 * with a note. MX_BAD_INPUT for another space or other options. */
mx_code mx_folder_restore(mx_folder *folder, mx_collection *collection, FILE *notes,
                          bool (*interrupted)(void), bool *finished, mx_error *error);

#endif
