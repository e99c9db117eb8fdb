#ifndef MX_CLI_MODEL_RUN_H
#define MX_CLI_MODEL_RUN_H

#include "cli/run.h"
#include "mpi/assignments.h"

/* As mx_model_run, with the caller's summary. The caller frees the assignments. They have no space if the run
 * ended before the list was made. */
mx_code mx_model_run_into(const mx_arguments *arguments, mx_assignments *assignments, mx_run_summary print,
                          mx_error *error);

#endif
