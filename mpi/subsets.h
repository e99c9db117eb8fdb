/* A study's side of an enumeration: solving subsets, and telling which are distinct. */
#ifndef MX_MPI_SUBSETS_H
#define MX_MPI_SUBSETS_H

#include "mpi/enumeration.h"

typedef struct mx_subsets mx_subsets;
mx_subsets *mx_subsets_create(const mx_study *study);
void mx_subsets_free(mx_subsets *self);

/* An enumeration's `solve`, whose solver is an mx_subsets. */
uint64_t mx_subsets_solve(void *solver, mx_batch *batch, uint64_t index, uint64_t most, mx_turn *turn);

#endif
