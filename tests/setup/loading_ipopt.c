/* Treats MPI as an Ipopt 3.14 built for the MPI version of MUMPS does. Built by its test, as a shared
 * library. */
#include <stddef.h>

int MPI_Init(int *argc, char ***argv);
int MPI_Finalize(void);

__attribute__((constructor)) static void load(void) {
    MPI_Init(NULL, NULL);
}

__attribute__((destructor)) static void unload(void) {
    MPI_Finalize();
}
