/* Closes the subsets of a study on all ranks, each size to its end before the next. */
#ifndef MX_MPI_PROVE_H
#define MX_MPI_PROVE_H

#include "enumerate/proof/ledger.h"
#include "mpi/team.h"
#include "nlp/bounds/verifier.h"

/* Called on every rank. The ledger and the time limit (seconds, or 0 for none) are read on the master only.
 * Returns as mx_job_run does; after MX_OK and MX_STOPPED_EARLY the ledger says what is proved. */
mx_code mx_prove(const mx_team *team, const mx_study *study, mx_verifier *verifier, mx_ledger *ledger,
                 double time_limit, mx_error *error);

#endif
