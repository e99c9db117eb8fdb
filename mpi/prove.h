/* Closes the subsets of a study on all ranks. Smaller sizes go first, but no rank waits for one to end. */
#ifndef MX_MPI_PROVE_H
#define MX_MPI_PROVE_H

#include "enumerate/proof/ledger.h"
#include "mpi/team.h"
#include "nlp/bounds/verifier.h"

/* Called on every rank. The ledger, the path of the results file and the time limit (seconds, or 0 for none)
 * are read on the master only. It goes on from the file's checkpoint, and leaves one unless it finishes.
 * After MX_OK and MX_STOPPED_EARLY on the master, the ledger says what is proved. */
mx_code mx_prove(const mx_team *team, const mx_study *study, mx_verifier *verifier, mx_ledger *ledger,
                 const char *results, double time_limit, mx_error *error);

#endif
