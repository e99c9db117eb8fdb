/* The processes of one launch. Rank 0, the master, alone reads and writes files and prints. Every rank calls
 * mx_team_join, then the same sequence of the functions below and mx_job_run (mpi/job.h), then mx_team_leave.
 * The master outlives a frozen worker in all of them. Waiting ranks sleep. All ranks must run the same build
 * on one architecture, as bytes go as they are. */
#ifndef MX_MPI_TEAM_H
#define MX_MPI_TEAM_H

#include <stdbool.h>

#include "core/base/bytes.h"
#include "core/base/error.h"

typedef struct mx_post mx_post;

/* What the jobs have learnt about how long to wait for a worker. */
typedef struct {
    double slowest;    /* the longest silence that ended in a useful answer */
    double hurry_from; /* the reading of mx_clock_seconds from which the launch is due to end */
} mx_patience;

typedef struct {
    char name[64];
} mx_host;

typedef struct {
    int rank, size;
    bool uses_mpi;      /* false without a launcher, when MPI is never started */
    bool master_solves; /* besides serving the workers */
    double started;     /* on mx_clock_seconds */

    /* On the master, for use inside mpi/. */
    mx_post *post;
    mx_patience *patience;
    mx_host *hosts; /* by rank */
} mx_team;

/* From here on SIGTERM, SIGINT and SIGUSR1 ask the job to stop instead of ending the process. */
mx_team mx_team_join(void);

/* MX_BAD_INPUT if the launcher started several copies, and MPI has not joined them. */
mx_code mx_team_check_connected(const mx_team *team, mx_error *error);

/* Whether this process has had such a signal. */
bool mx_team_signalled(void);

/* So many seconds, or more where single subsets have proved to take that long. */
double mx_team_patience(const mx_team *team, double seconds);

/* Returns the master's code on every rank. If that is MX_OK, each worker gets a copy of its blob. */
mx_code mx_team_share(const mx_team *team, mx_code code, mx_bytes *blob);

/* Returns MX_OK on every rank if all pass it, or else the code and message of the lowest that failed.
 * A worker that stays silent is left out from here on. */
mx_code mx_team_agree(const mx_team *team, mx_code code, mx_error *error);

/* Gives all ranks one set of kernels, so that a row does not depend on its rank: the set that MIXENUM_SIMD
 * names, else the fastest that all can run. Fails on all for a bad name, or a set that one cannot run. */
mx_code mx_team_choose_kernels(const mx_team *team, mx_error *error);

/* Waits for the master. Returns its code there; on workers returns MX_OK and clears the error, so that the
 * launcher sees one status and the user one message. If a worker stays silent it does not return: it prints
 * the error, names the worker, and has the launcher end all ranks with that code. */
mx_code mx_team_leave(const mx_team *team, mx_code code, mx_error *error);

/* The MPI library's name and version. */
void mx_team_describe_library(char *text, size_t capacity);

#endif
