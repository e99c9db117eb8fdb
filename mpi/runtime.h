/* Starts and ends MPI, which nothing else in the process may do.
 *
 * An Ipopt built for the MPI version of MUMPS calls MPI_Init as it is loaded, and MPI_Finalize when it sees
 * fit. runtime.c defines both, as MPI's profiling interface allows, so that MPI starts only when it is
 * needed, with our settings, and after HDF5. */
#ifndef MX_MPI_RUNTIME_H
#define MX_MPI_RUNTIME_H

#include <stdbool.h>

bool mx_runtime_is_running(void);

/* Both do nothing the second time. A rank that exits between them brings its job down. */
void mx_runtime_start(void);
void mx_runtime_end(void);

/* For a library that needs MPI, whether or not it is running. */
void mx_runtime_start_until_exit(void);

#endif
