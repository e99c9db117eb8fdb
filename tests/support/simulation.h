/* The real schedule on a simulated cluster, in simulated time. As in mpi/, each worker holds a chunk in
 * reserve and gives back the rest of one that runs long. The master only serves, one report at a time. */
#ifndef MX_TESTS_SUPPORT_SIMULATION_H
#define MX_TESTS_SUPPORT_SIMULATION_H

#include <stdint.h>

typedef struct {
    int workers;
    uint64_t subsets;
    double
        subset_seconds; /* on average; one stretch of subsets in four is nearly free, and one twice as dear */
    double service_seconds; /* of the master, per chunk */
    double row_seconds;     /* of the master, per subset */
    double latency_seconds;
} mx_simulated_cluster;

typedef struct {
    uint64_t subsets, chunks;
    double seconds;
    double efficiency; /* solving time over the time of all ranks, the master's included */
} mx_simulated_run;

mx_simulated_run mx_simulate(const mx_simulated_cluster *cluster);

#endif
