/* What `certify` prints. */
#ifndef MX_CLI_CERTIFY_CERTIFICATE_H
#define MX_CLI_CERTIFY_CERTIFICATE_H

#include "enumerate/proof/ledger.h"
#include "io/output/format/table.h"

void mx_certificate_print(const char *path, const mx_ledger *ledger, const mx_proof *proof, double seconds,
                          mx_output_format format);

#endif
