#ifndef MX_MPI_STUDY_H
#define MX_MPI_STUDY_H

#include "core/study.h"
#include "mpi/team.h"

/* Gives every worker a copy of the master's study, for the worker to free, unless the master's code is a
 * failure. Returns the same on every rank, as mx_team_agree does. */
mx_code mx_team_share_study(const mx_team *team, mx_code code, const mx_study *study, mx_study *copy,
                            mx_error *error);

#endif
