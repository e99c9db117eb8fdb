/* The file of `mixenum search -o`: the study, the answers so far, and the work that is left. It is its own
 * checkpoint, and is replaced whole. */
#ifndef MX_IO_RESULTS_FILE_SEARCH_FILE_H
#define MX_IO_RESULTS_FILE_SEARCH_FILE_H

#include "core/base/bytes.h"
#include "enumerate/search/series.h"
#include "io/results/disk/lock.h"

typedef struct {
    mx_study study;
    mx_search_answer answer; /* of the best blend's search */
    mx_series series;
    mx_bytes state; /* of the search in hand: see enumerate/search/frontier.h */
} mx_search_file;

/* Whether the path holds such a file, sound or not. */
bool mx_search_file_is(const char *path);

/* MX_BAD_INPUT if it is damaged or edited. Call mx_search_file_free in either case. */
mx_code mx_search_file_read(const char *path, mx_search_file *file, mx_error *error);
void mx_search_file_free(mx_search_file *file);

/* Replaces the lock's output, or a file in its folder. */
mx_code mx_search_file_write(const mx_lock *lock, const char *output, const mx_study *study,
                             const mx_series *series, const mx_bytes *state, mx_error *error);

#endif
