/* A proof starts from the best row of each size, and the file may have been edited. */
#ifndef MX_CLI_CERTIFY_ROWS_H
#define MX_CLI_CERTIFY_ROWS_H

#include "enumerate/proof/ledger.h"
#include "io/results/file/reader.h"
#include "nlp/bounds/verifier.h"

/* Goes down a size's ranking, noting corrections in the ledger, until a row and those that tie with it hold
 * in every field. MX_NOT_CONFIRMED if a signal or the deadline, on mx_clock_seconds, comes first. */
mx_code mx_certify_best_rows(mx_results *results, mx_verifier *verifier, mx_ledger *ledger, int size,
                             double deadline, mx_error *error);

#endif
