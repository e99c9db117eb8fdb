/* Makes the program one process that runs all ranks on a cluster simulated by SimGrid's SMPI. It is linked
 * with the program's own objects, of which only those of mpi/ are compiled again, by smpicc. It stands in for
 * mpi/runtime.c and core/base/clock.c, and wraps four functions. _simulator.py starts it.
 *
 * The ranks take turns in one thread, and share its static variables. Whatever a rank computes between two
 * calls of MPI advances its time by the processor time that it took. */
#include <simgrid/actor.h>
#include <simgrid/engine.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "core/base/clock.h"
#include "core/base/memory.h"
#include "io/results/hdf/hdf.h"
#include "mpi/dispatch/messages.h"
#include "mpi/dispatch/wait.h"
#include "mpi/runtime.h"

enum { MOST_RANKS = 4096, LONGEST_MESSAGE = 1 << 24 };
static const double CLOCK_RESOLUTION = 2e-5;

/* smpicc turns clock_gettime into the simulated clock, unless the name is in parentheses. */
static double real_seconds(clockid_t clock) {
    struct timespec now;
    (clock_gettime)(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* SMPI's own clock passes the turn to another rank at every reading, which would leave each subset a cold
 * cache. So it is read once a turn, and the processor's clock carries on from there. */
double mx_clock_seconds(void) {
    static aid_t actor = -1;
    static double turn_began, processor_then, reading, read_at;
    if (actor != sg_actor_self_get_pid() || turn_began != simgrid_get_clock()) {
        clock_gettime(CLOCK_MONOTONIC, &(struct timespec){0});
        actor = sg_actor_self_get_pid();
        reading = turn_began = simgrid_get_clock();
        processor_then = real_seconds(CLOCK_THREAD_CPUTIME_ID);
        read_at = real_seconds(CLOCK_MONOTONIC);
    } else if (real_seconds(CLOCK_MONOTONIC) - read_at > CLOCK_RESOLUTION) { /* the other is a system call */
        reading = turn_began + real_seconds(CLOCK_THREAD_CPUTIME_ID) - processor_then;
        read_at = real_seconds(CLOCK_MONOTONIC);
    }
    return reading;
}

static int own_rank(void) {
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

/* Thousands of napping ranks are dear to simulate. This ends at the same moment in two steps: it blocks, and
 * then sleeps to the end of the nap in which the message came. */
int block_for_master(mx_bytes *message) __asm__("__wrap_mx_wait_for_master");
int block_for_master(mx_bytes *message) {
    static void *buffers[MOST_RANKS];
    void **buffer = &buffers[own_rank()];
    *buffer = *buffer ? *buffer : mx_allocate(LONGEST_MESSAGE, 1);
    double since = mx_clock_seconds(), woken = 0;
    MPI_Status status;
    int bytes;
    MPI_Recv(*buffer, LONGEST_MESSAGE, MPI_BYTE, 0, MPI_ANY_TAG, MPI_COMM_WORLD, &status);
    MPI_Get_count(&status, MPI_BYTE, &bytes);
    message->size = 0;
    mx_bytes_append(message, *buffer, (size_t)bytes);
    double waited = simgrid_get_clock() - since;
    while (woken < waited - mx_wait_nap_seconds(0) / 2)
        woken += mx_wait_nap_seconds(woken);
    if (woken > waited)
        nanosleep(&(struct timespec){.tv_nsec = (long)((woken - waited) * 1e9)}, NULL);
    return status.MPI_TAG;
}

/* SimGrid 3.32 never forgets a request that MPI_Test finished, and searches them all at every message. So the
 * master waits for each answer that has begun to arrive, which can only slow it. */
int MPI_Test(MPI_Request *request, int *done, MPI_Status *status) {
    *done = true;
    return MPI_Wait(request, status);
}

static double solving_seconds;

__typeof__(mx_turn_take) take_turn __asm__("__real_mx_turn_take"), time_turn __asm__("__wrap_mx_turn_take");
void time_turn(const mx_job *job, const mx_bytes *order, bool (*poll)(void *context), void *context,
               mx_bytes *message) {
    take_turn(job, order, poll, context, message);
    solving_seconds += mx_chunk_report_read(message).seconds;
}

void mx_runtime_start(void) {
    PMPI_Init(NULL, NULL);
    if (own_rank() == 0)
        mx_hdf_start();
}

void mx_runtime_end(void) {
    if (own_rank() == 0)
        fprintf(stderr, "simulated %.6f s, solving %.6f s\n", mx_clock_seconds(), solving_seconds);
    PMPI_Finalize();
}

/* SMPI looks for each rank's main in the library of that name, and the empty name is this program's. */
int smpi_main(const char *library, int argc, char **argv);
int start_simulation(int argc, char **argv) __asm__("__wrap_main");
int start_simulation(int argc, char **argv) {
    setenv("PMI_RANK", "0", 1);
    return smpi_main("", argc, argv);
}
