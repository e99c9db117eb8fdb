/* The job of `mixenum run`: solve every row that the store lacks. */
#ifndef MX_MPI_ENUMERATION_H
#define MX_MPI_ENUMERATION_H

#include "io/results/store/store.h"
#include "mpi/job.h"

typedef struct {
    const mx_space *space;

    /* Adds to the batch the row of `index` and any that follow it, `most` in all at most, and returns how
     * many. None is allowed only if mx_turn_must_stop. A row must depend on the plan and its index alone. */
    uint64_t (*solve)(void *solver, mx_batch *batch, uint64_t index, uint64_t most, mx_turn *turn);
    void *solver;

    /* On the master only. */
    mx_store *store;
    mx_refiner refine;                /* for the store, if rows are screened */
    double time_limit, longest_chunk; /* as in mx_job */
} mx_enumeration;

/* With nothing to do yet. */
mx_job mx_enumeration_job(mx_enumeration *enumeration);

/* Called on every rank; returns as mx_job_run does. The caller then finishes the store. */
mx_code mx_enumeration_run(const mx_team *team, mx_enumeration *enumeration, mx_error *error);

#endif
