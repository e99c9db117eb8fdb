/* All of a results file but its rows. Each function writes or reads, as the file was opened. */
#ifndef MX_IO_RESULTS_FILE_METADATA_H
#define MX_IO_RESULTS_FILE_METADATA_H

#include "core/proof.h"
#include "io/results/file/facts.h"
#include "io/results/file/hdf.h"

enum { MX_FORMAT_VERSION = 2 };

/* The lowest version that describes the file, so that older releases read all that they can read rightly. */
int mx_metadata_version(const mx_study *study, const mx_plan *plan);

/* Reading needs zeroed facts, and leaves them consistent with the study or notes a failure. */
void mx_metadata_facts(mx_hdf *hdf, const mx_study *study, mx_run_facts *facts);

void mx_metadata_proof(mx_hdf *hdf, const mx_study *study, mx_proof *proof, uint64_t *checksum);

/* For people only: the reader takes the names from the study. */
void mx_metadata_write_names(mx_hdf *hdf, const mx_study *study);

#endif
