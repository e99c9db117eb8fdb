/* Prints the seconds and the efficiency of a simulated run. For master.py.
 *     master_projection RANKS SUBSETS SUBSET_SECONDS SERVICE_SECONDS ROW_SECONDS LATENCY_SECONDS */
#include <stdio.h>
#include <stdlib.h>

#include "tests/support/simulation.h"

int main(int argc, char **argv) {
    if (argc != 7)
        return EXIT_FAILURE;
    mx_simulated_run run = mx_simulate(&(mx_simulated_cluster){.workers = (int)strtol(argv[1], NULL, 10) - 1,
                                                               .subsets = (uint64_t)strtod(argv[2], NULL),
                                                               .subset_seconds = strtod(argv[3], NULL),
                                                               .service_seconds = strtod(argv[4], NULL),
                                                               .row_seconds = strtod(argv[5], NULL),
                                                               .latency_seconds = strtod(argv[6], NULL)});
    printf("%g %g\n", run.seconds, run.efficiency);
    return EXIT_SUCCESS;
}
