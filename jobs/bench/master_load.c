/* Loads the real master, store and messages with workers that solve in no time. For master.py.
 *     mpirun -np N master_load STUDY chunks|rows SECONDS
 * "chunks" sends one subset at a time with --keep; "rows" sends full chunks and stores every row. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "core/base/clock.h"
#include "io/input/study/study.h"
#include "mpi/enumeration.h"

static void pretend_to_solve(void *solver, mx_method method, mx_record *record) {
    (void)solver;
    (void)method;
    record->objective = (double)(record->index * UINT64_C(0x9e3779b97f4a7c15) >> 11);
}

static double processor_seconds(void) {
    return (double)clock() / CLOCKS_PER_SEC;
}

static mx_code measure(const mx_team *team, mx_enumeration *enumeration, mx_error *error) {
    double start = processor_seconds();
    mx_code code = mx_enumeration_run(team, enumeration, error);
    if (team->rank != 0 || (code != MX_OK && code != MX_STOPPED_EARLY))
        return code;
    double serving = processor_seconds() - start, joining = mx_clock_seconds();
    const char *path;
    code = mx_store_finish(enumeration->store, &path, error);
    printf("{\"subsets\": %" PRIu64 ", \"serving_cpu\": %g, \"joining_wall\": %g}\n",
           mx_facts_total(mx_store_facts(enumeration->store)).covered, serving, mx_clock_seconds() - joining);
    return code;
}

int main(int argc, char **argv) {
    mx_team team = mx_team_join();
    mx_error error = {"usage: mpirun -np N master_load STUDY chunks|rows SECONDS, with N at least 2"};
    mx_study study = {0};
    mx_enumeration enumeration = {.study = &study, .plan.shard_count = 1, .solve = pretend_to_solve};
    mx_code code = MX_BAD_INPUT;
    if (argc == 4 && team.size > 1) {
        bool chunks = strcmp(argv[2], "chunks") == 0;
        enumeration.plan.keep = chunks ? 1000 : 0;
        enumeration.longest_chunk = chunks ? 1e-12 : 0;
        enumeration.time_limit = mx_clock_seconds() - team.started + strtod(argv[3], NULL);
        code = mx_study_load(argv[1], (const char *[]){"min_size=4", "max_size=4"}, 2, &study, NULL, &error);
    }
    mx_store_settings settings = {.output = "load.h5",
                                  .force = true,
                                  .checkpoint_seconds = 60,
                                  .most_rows_to_join = UINT64_MAX,
                                  .plan = enumeration.plan,
                                  .rank_count = team.size,
                                  .mpi_version = "",
                                  .started = team.started};
    if (code == MX_OK && team.rank == 0)
        code = mx_store_open(&study, &settings, &enumeration.store, &error);
    team.master_solves = false;
    code = mx_team_agree(&team, code, &error);
    if (code == MX_OK)
        code = measure(&team, &enumeration, &error);
    mx_store_close(enumeration.store);
    mx_study_free(&study);
    code = mx_team_leave(&team, code == MX_STOPPED_EARLY ? MX_OK : code, &error);
    if (code != MX_OK)
        fprintf(stderr, "%s\n", error.message);
    return (int)code;
}
