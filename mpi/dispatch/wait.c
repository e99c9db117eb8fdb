#include "mpi/dispatch/wait.h"

#include <math.h>
#include <time.h>

#include "core/base/clock.h"

double mx_wait_nap_seconds(double waited) {
    return fmin(fmax(waited / 8, 2e-5), 5e-3);
}

void mx_wait_nap(double since) {
    double seconds = mx_wait_nap_seconds(mx_clock_seconds() - since);
    nanosleep(&(struct timespec){.tv_nsec = (long)(seconds * 1e9)}, NULL);
}

void mx_wait_for(MPI_Request *request) {
    if (*request == MPI_REQUEST_NULL) /* which SimGrid's MPI_Test never finishes */
        return;
    double since = mx_clock_seconds();
    for (int done = 0; MPI_Test(request, &done, MPI_STATUS_IGNORE), !done;)
        mx_wait_nap(since);
}

/* A probe that finds nothing is what makes MPI fetch messages, so it takes a second one to be sure. */
bool mx_wait_probe(int source, MPI_Status *status) {
    int found = 0;
    for (int attempt = 0; attempt < 2 && !found; attempt++)
        MPI_Iprobe(source, MPI_ANY_TAG, MPI_COMM_WORLD, &found, status);
    return found;
}

int mx_wait_for_master(mx_bytes *message) {
    MPI_Status status;
    int bytes;
    for (double since = mx_clock_seconds(); !mx_wait_probe(0, &status);)
        mx_wait_nap(since);
    MPI_Get_count(&status, MPI_BYTE, &bytes);
    message->size = 0;
    MPI_Recv(mx_bytes_extend(message, (size_t)bytes), bytes, MPI_BYTE, 0, status.MPI_TAG, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    return status.MPI_TAG;
}
