/* What the environment tells of how this process was started, before MPI can be asked. */
#ifndef MX_MPI_LAUNCHER_H
#define MX_MPI_LAUNCHER_H

#include <stdbool.h>

/* Whether mpirun, srun or their like may have started it as one of several ranks. */
bool mx_launcher_has_peers(void);

/* The variable by which a launcher says that it started several copies of this program, or NULL. */
const char *mx_launcher_count_variable(void);

/* For a process without peers. A shell inherits its launcher's variables, by which MPI would take each
 * command for that one rank, and fail. */
void mx_launcher_forget(void);

#endif
