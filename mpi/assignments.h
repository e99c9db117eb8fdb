/* A model's assignments as the rows of an enumeration. */
#ifndef MX_MPI_ASSIGNMENTS_H
#define MX_MPI_ASSIGNMENTS_H

#include "enumerate/assignments/block.h"
#include "io/results/file/model_space.h"
#include "mpi/enumeration.h"

/* Starts zeroed, and must not move. */
typedef struct {
    mx_model_source source;
    mx_assignment_list list;
    mx_space *space;

    mx_block_solver *solver;
    mx_interruption interruption;
    mx_turn *turn;
    bool interrupted, has_grace;
    double grace_ends; /* 0 until it begins */
} mx_assignments;

void mx_assignments_free(mx_assignments *assignments);

/* On the master, once it has the source and the list: makes the space and the solver. */
void mx_assignments_prepare(mx_assignments *assignments);

/* On every rank. Returns the master's code; if that is MX_OK, the workers are then prepared too. */
mx_code mx_assignments_share(const mx_team *team, mx_code code, mx_assignments *assignments, mx_error *error);

/* For an mx_enumeration whose solver is the mx_assignments. */
uint64_t mx_assignments_solve(void *assignments, mx_batch *batch, uint64_t index, uint64_t most,
                              mx_turn *turn);

#endif
