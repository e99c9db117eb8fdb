/* A search, or a series of them, as one job. The master holds the series and the frontier of the search in
 * hand. Each task names its search's restriction, and every rank that solves has an explorer for that. */
#ifndef MX_MPI_SEARCH_H
#define MX_MPI_SEARCH_H

#include "enumerate/search/explorer.h"
#include "enumerate/search/frontier.h"
#include "enumerate/search/series.h"
#include "io/results/store/folder.h"
#include "mpi/job.h"

/* The caller sets the study, and on the master the members from `series` to `origin`. */
typedef struct {
    const mx_study *study;

    mx_restriction restriction;
    mx_study restricted;
    mx_explorer *explorer;
    bool is_exploring;

    /* On the master alone. */
    mx_series series;
    double gap, time_limit;
    int rank_count;
    mx_folder *folder; /* of the output; NULL for none */
    mx_checkpoint_timer checkpoints;
    double origin; /* the reading of mx_clock_seconds at which the search in hand would have begun, had it
                      never stopped */
    mx_frontier *frontier;
    size_t tasks_out;
    bool is_over; /* the search in hand needs no more tasks */
} mx_search;

/* On the master, before the job. It goes on from the series' search in hand if that has a saved state, and
 * returns false if the state is of no use, as mx_frontier_restore does. */
bool mx_search_begin(mx_search *search, const mx_bytes *state);
void mx_search_free(mx_search *search);

/* As mx_job_run. It saves checkpoints, but not the end. */
mx_code mx_search_run(const mx_team *team, mx_search *search, mx_error *error);

/* On the master. The caller frees the outcome. A file that --force replaces stays until all is finished. */
mx_series mx_search_outcome(mx_search *search);
mx_code mx_search_save(mx_search *search, mx_error *error);

#endif
