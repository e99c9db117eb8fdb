/* The measurements that the benchmarks need from inside the library. Each prints to standard output. */
#ifndef MX_JOBS_BENCH_PROBES_PROBE_H
#define MX_JOBS_BENCH_PROBES_PROBE_H

#include "nlp/solvers/ipopt/ipopt.h"

enum { MX_PROBE_VARIABLES = 4 };

/* The shape of a problem with two constraints and dense derivatives, listed row by row. */
mx_ipopt_problem mx_probe_dense_problem(void);

/* Seconds of processor time. */
double mx_probe_clock(void);

/* The median seconds of a cold Ipopt solve of problem 71 of Hock and Schittkowski. */
mx_code mx_probe_unit(mx_error *error);

/* A line of JSON for each of `count` seeded triples of a solubility study: its model, five starts, and the
 * answer and time of both a plain Ipopt multistart and mixenum's own solver. No phase constraint applies. */
void mx_probe_multistart(mx_study *study, int count);

#endif
