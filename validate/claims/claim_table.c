#include "validate/claims/claim_table.h"

#include <math.h>

#include "core/base/memory.h"

void mx_claim_add_blend(mx_table *table, const mx_claimed_blend *blend, int size) {
    mx_table_blend(table, blend->fractions, blend->given ? size : 0);
}

void mx_claim_name_choices(const mx_study *study, const char *prefix, char **columns) {
    for (int k = 0; k < MX_MAX_VECTORS; k++)
        if (mx_claim_takes_vector(study, k))
            mx_append(columns, ",%s%s", prefix, study->problem->vectors[k].name);
    for (int k = 0; k < MX_MAX_SCALARS; k++)
        if (mx_claim_takes_scalar(study, k))
            mx_append(columns, ",%s%s", prefix, study->problem->scalars[k].name);
}

void mx_claim_add_choices(mx_table *table, const mx_study *study, const mx_claim *claim) {
    for (int k = 0; k < MX_MAX_VECTORS; k++)
        if (mx_claim_takes_vector(study, k))
            mx_claim_add_blend(table, &claim->vectors[k], claim->size);
    for (int k = 0; k < MX_MAX_SCALARS; k++)
        if (mx_claim_takes_scalar(study, k))
            mx_table_number(table, claim->scalars[k].given ? claim->scalars[k].value : NAN);
}
