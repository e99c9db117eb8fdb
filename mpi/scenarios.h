/* The job of `mixenum run --vary`. The subsets of all the scenarios are numbered in one sequence, so a chunk
 * may span several, and no rank waits for a scenario to end. Each has a store of its own, which is opened by
 * its first rows and finished by its last. */
#ifndef MX_MPI_SCENARIOS_H
#define MX_MPI_SCENARIOS_H

#include "mpi/enumeration.h"

typedef struct mx_scenario_run mx_scenario_run;

/* The settings are those of every store, but their output is the folder. Workers pass NULL. */
mx_scenario_run *mx_scenario_run_create(const mx_store_settings *settings);
void mx_scenario_run_free(mx_scenario_run *run);

/* On the master, for each scenario in turn: takes up what an earlier launch left of it. Sets *identity to the
 * study's JSON that the run goes on with. The warnings may be NULL. */
mx_code mx_scenario_run_add(mx_scenario_run *run, const char *study_json, const char *warnings,
                            const char **identity, mx_error *error);

/* On every rank, with the master's code so far. Returns as mx_job_run does, with every file written. */
mx_code mx_scenario_run_solve(mx_scenario_run *run, const mx_team *team, mx_code code, double time_limit,
                              double longest_chunk, mx_error *error);

#endif
