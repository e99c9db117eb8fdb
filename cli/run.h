/* The steps of `run` that are the same for any space, with the options that were given. */
#ifndef MX_CLI_RUN_H
#define MX_CLI_RUN_H

#include "cli/command.h"
#include "mpi/enumeration.h"

typedef struct {
    int method;
    int64_t keep;
    bool resume;
    double time_limit, checkpoint_seconds;
    const char *shard;
} mx_run_options;
extern mx_run_options mx_run_chosen;

/* On the master: --time-limit, which is infinite if it was not given. */
double mx_run_time_limit(void);

/* On the master: what the options ask of a store. Also sets the enumeration's limits. */
mx_code mx_run_settings(const mx_arguments *arguments, mx_enumeration *enumeration,
                        mx_store_settings *settings, mx_error *error);

/* On the master. Opens the store for the enumeration's space, for the caller to close, and sets its limits.
 */
mx_code mx_run_open(const mx_arguments *arguments, bool force, mx_enumeration *enumeration, mx_error *error);

/* On every rank. The master then writes the whole or the partial result, and prints a summary of that file.
 */
typedef mx_code (*mx_run_summary)(const char *path, mx_output_format format, mx_error *error);
mx_code mx_run_enumerate(const mx_arguments *arguments, mx_enumeration *enumeration, mx_run_summary print,
                         mx_error *error);

#endif
