/* Keeps each rank's linear algebra to itself. Ipopt gives MUMPS the communicator MPI_COMM_WORLD, on which the
 * MPI build of MUMPS waits for ranks that are busy with other subsets. Only Ipopt 3.14.17 and later have an
 * option for that, so the program stands between the two libraries. The linker flags are in m4/mx_mumps.m4.
 */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for RTLD_NEXT */
#include "config.h"

#include <dlfcn.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/base/error.h"
#include "mpi/runtime.h"

/* How DMUMPS_STRUC_C begins, in MUMPS 4 and 5. */
typedef struct {
    int symmetry, host_works, job, fortran_communicator;
} mumps_instance;

enum { JOB_INITIALISE = -1 };

static bool inside_mumps;

/* On a fatal error MUMPS runs Fortran's STOP, which would exit with status 0 and no result. */
static void fail_if_mumps_exits(void) {
    if (inside_mumps) {
        fputs("mixenum: MUMPS, Ipopt's linear solver, stopped the program\n", stderr);
        _exit(MX_RUNTIME_FAILURE);
    }
}

static void call(void (*mumps)(mumps_instance *), mumps_instance *instance) {
    static bool prepared;
    if (!prepared) {
        prepared = true;
        /* The sequential build has stand-ins for MPI's Fortran interface, but not for its profiling names. */
        if (dlsym(RTLD_DEFAULT, "pmpi_comm_dup_"))
            mx_runtime_start_until_exit();
        atexit(fail_if_mumps_exits);
    }
    if (instance->job == JOB_INITIALISE && mx_runtime_is_running())
        instance->fortran_communicator = MPI_Comm_c2f(MPI_COMM_SELF);
    inside_mumps = true;
    mumps(instance);
    inside_mumps = false;
}

#ifdef HAVE_STATIC_IPOPT
void mx_mumps_real(mumps_instance *instance) __asm__("__real_dmumps_c");
void mx_mumps_wrapper(mumps_instance *instance) __asm__("__wrap_dmumps_c");

void mx_mumps_wrapper(mumps_instance *instance) {
    call(mx_mumps_real, instance);
}
#else
void dmumps_c(mumps_instance *instance) {
    static void (*real)(mumps_instance *);
    if (!real)
        real = (void (*)(mumps_instance *))dlsym(RTLD_NEXT, "dmumps_c");
    call(real, instance);
}
#endif
