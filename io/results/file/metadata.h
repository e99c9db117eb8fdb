/* All of a results file but its rows. Each function writes or reads, as the file was opened. */
#ifndef MX_IO_RESULTS_FILE_METADATA_H
#define MX_IO_RESULTS_FILE_METADATA_H

#include "core/proof.h"
#include "io/results/file/facts.h"
#include "io/results/hdf/hdf.h"

enum { MX_FORMAT_VERSION = 3, MX_PART_FORMAT_VERSION = 3 };

/* The attribute that a part has in place of its identity. */
#define MX_IDENTITY_CHECKSUM "identity_checksum"

/* The lowest version that describes the file, so that older releases read all that they can read rightly. */
int mx_metadata_version(const mx_space *space, const mx_plan *plan);

/* Reading needs zeroed facts, and leaves them consistent with the space or notes a failure. */
void mx_metadata_facts(mx_hdf *hdf, const mx_space *space, mx_run_facts *facts);

/* The file's checksum ties a proof to its rows. False if the proof that was read is of other rows. */
bool mx_metadata_proof(mx_hdf *hdf, const mx_study *study, mx_proof *proof, uint64_t file_checksum);

/* Beside a stated bound, the same with every digit, where the study's origin is not 0. NaN if it is absent.
 */
double mx_metadata_exact_bound(mx_hdf *hdf, const mx_study *study, const char *object, const char *name,
                               double bound);

/* Its identity and its annexes. */
void mx_metadata_write_space(mx_hdf *hdf, const mx_space *space);

/* A new string for mx_study.warnings, or NULL. Damage to them does not spoil the file. */
char *mx_metadata_read_warnings(const mx_hdf *hdf);

#endif
