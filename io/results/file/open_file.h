/* The inside of an open results file, for this folder only. */
#ifndef MX_IO_RESULTS_FILE_OPEN_FILE_H
#define MX_IO_RESULTS_FILE_OPEN_FILE_H

#include <sys/stat.h>

#include "io/results/file/columns.h"

struct mx_results {
    char *path;
    struct stat identity;
    mx_hdf hdf;
    mx_study study;
    mx_run_facts facts;
    mx_proof proof;
    bool proof_is_stale;
    uint64_t study_checksum, stored_checksum;
    uint64_t checksum; /* of the study and the rows as they stand, once `summed` */
    bool summed;
    mx_columns columns[MX_MAX_SIZE + 1];
};

/* Calls visit for every row of a size, in order, until it returns anything but MX_OK. */
typedef mx_code (*mx_row_visitor)(void *context, const mx_record *record, mx_error *error);
mx_code mx_results_visit(mx_results *results, int size, mx_row_visitor visit, void *context, mx_error *error);

#endif
