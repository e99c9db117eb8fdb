/* The job that ends a screened run of a study. Ipopt solves the best rows again; where it finds no optimum
 * the stored row stands, as it has passed the same recheck. Distinct rows are then tested again, since
 * refined rows may be among their smaller subsets. */
#ifndef MX_MPI_REFINE_H
#define MX_MPI_REFINE_H

#include "io/results/store/collection.h"
#include "mpi/team.h"

/* A refiner's `run`. Its context is an mx_refining, or NULL to work alone. */
mx_code mx_refine(void *context, mx_refinement *work, mx_error *error);

typedef struct {
    const mx_team *team;
    bool has_run;
} mx_refining;

/* On every rank, after the master has finished the store. Workers do their share here, if there is any. */
void mx_refine_join(mx_refining *refining, const mx_space *space);

#endif
