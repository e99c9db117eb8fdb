/* Waiting that leaves the core to others. MPI's own blocking calls spin. */
#ifndef MX_MPI_DISPATCH_WAIT_H
#define MX_MPI_DISPATCH_WAIT_H

#include <mpi.h>
#include <stdbool.h>

#include "core/base/bytes.h"

/* Sleeps for a small part of the time waited since a reading of mx_clock_seconds. */
void mx_wait_nap(double since);
double mx_wait_nap_seconds(double waited);

void mx_wait_for(MPI_Request *request);

/* Whether a message has come from a rank, or from MPI_ANY_SOURCE. */
bool mx_wait_probe(int source, MPI_Status *status);

/* Replaces `message` by the master's next, and returns its tag. */
int mx_wait_for_master(mx_bytes *message);

#endif
