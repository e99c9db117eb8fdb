/* A claim's cells in the tables that are printed. What is not given is empty. */
#ifndef MX_VALIDATE_CLAIMS_CLAIM_TABLE_H
#define MX_VALIDATE_CLAIMS_CLAIM_TABLE_H

#include "io/output/format/table.h"
#include "validate/claims/claim.h"

void mx_claim_add_blend(mx_table *table, const mx_claimed_blend *blend, int size);

/* The problem's own choices: appends their columns, each after a comma and the prefix; and fills their cells.
 */
void mx_claim_name_choices(const mx_study *study, const char *prefix, char **columns);
void mx_claim_add_choices(mx_table *table, const mx_study *study, const mx_claim *claim);

#endif
