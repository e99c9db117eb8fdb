/* The work of an unfinished `certify`, in RESULTS.h5.proof. It lies beside the results, since those may be
 * far too large to write again every minute. */
#ifndef MX_IO_RESULTS_FILE_PROOF_CHECKPOINT_H
#define MX_IO_RESULTS_FILE_PROOF_CHECKPOINT_H

#include "core/base/bytes.h"
#include "core/base/error.h"
#include "core/study.h"

/* A new string. */
char *mx_proof_checkpoint_path(const char *results);

/* False if there is none, or it is damaged or of another study. The caller frees the state in either case. */
bool mx_proof_checkpoint_read(const char *results, const mx_study *study, mx_bytes *state);

/* Replaces an earlier checkpoint, but no other file. It takes the lock of the results meanwhile. */
mx_code mx_proof_checkpoint_write(const char *results, const mx_study *study, const mx_bytes *state,
                                  mx_error *error);

#endif
