/* The inside of an open results file, for this folder only. */
#ifndef MX_IO_RESULTS_FILE_OPEN_FILE_H
#define MX_IO_RESULTS_FILE_OPEN_FILE_H

#include <sys/stat.h>

#include "io/results/file/reader.h"
#include "io/results/hdf/columns.h"

/* Scores that searches by index have read. */
enum { MX_SCORES_PER_PAGE = 512, MX_SCORE_PAGES = 509 };
typedef struct {
    int size; /* 0 if it is empty */
    uint64_t first;
    mx_score scores[MX_SCORES_PER_PAGE];
} mx_score_page;

struct mx_results {
    char *path;
    struct stat status;
    mx_hdf hdf;
    const mx_space *space; /* the caller's, or the next */
    mx_space *own_space;
    mx_study study; /* of that */
    mx_run_facts facts;
    mx_proof proof;
    bool is_part, proof_is_stale;
    uint64_t identity_checksum, stored_checksum;
    uint64_t checksum; /* of the identity and the rows as they stand, once `summed` */
    bool summed;
    mx_columns columns[MX_MAX_SIZE + 1];
    mx_score_page *pages; /* made on first use */
    mx_block block;       /* from which the last row was picked */
    uint64_t block_first;
    mx_bytes picked;
};

/* MX_BAD_INPUT once anything could not be read. */
mx_code mx_results_check_health(mx_results *results, mx_error *error);

#endif
