/* The job of `mixenum run`: solve every subset that the store lacks. */
#ifndef MX_MPI_ENUMERATION_H
#define MX_MPI_ENUMERATION_H

#include "io/results/store/store.h"
#include "mpi/job.h"

typedef struct {
    const mx_study *study;
    mx_plan plan;

    /* Fills in a record whose subset is set. */
    void (*solve)(void *solver, mx_method method, mx_record *record);
    void *solver;
    mx_distinct_test *distinct; /* the job's own */

    /* On the master only. */
    mx_store *store;
    double time_limit, longest_chunk; /* as in mx_job */
} mx_enumeration;

/* Called on every rank; returns as mx_job_run does. The caller then finishes the store. */
mx_code mx_enumeration_run(const mx_team *team, mx_enumeration *enumeration, mx_error *error);

#endif
