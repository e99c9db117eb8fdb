/* A search as a job: the master holds the frontier, and every rank that solves has an explorer. */
#ifndef MX_MPI_SEARCH_H
#define MX_MPI_SEARCH_H

#include "enumerate/search/explorer.h"
#include "enumerate/search/frontier.h"
#include "io/results/store/folder.h"
#include "mpi/job.h"

typedef struct {
    const mx_study *study;
    mx_explorer *explorer;

    /* On the master alone. */
    mx_frontier *frontier;
    mx_folder *folder; /* of the output; NULL for none */
    double time_limit;
    mx_checkpoint_timer checkpoints;
    double origin; /* the reading of mx_clock_seconds at which the search would have begun, had it never
                      stopped */
} mx_search;

/* As mx_job_run. It saves checkpoints, but not the end. */
mx_code mx_search_run(const mx_team *team, mx_search *search, mx_error *error);

/* On the master. A file that --force replaces stays until the search is finished. */
mx_search_answer mx_search_answer_now(const mx_search *search);
mx_code mx_search_save(mx_search *search, mx_error *error);

#endif
