/* Waiting that leaves the core to others. MPI's own blocking calls spin. */
#ifndef MX_MPI_WAIT_H
#define MX_MPI_WAIT_H

#include <mpi.h>

/* Sleeps for a small part of the time waited since a reading of mx_clock_seconds. */
void mx_wait_nap(double since);

void mx_wait_for(MPI_Request *request);

#endif
