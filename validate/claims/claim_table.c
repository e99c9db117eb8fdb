#include "validate/claims/claim_table.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "validate/claims/claims.h"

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

void mx_claims_write(const mx_study *study, const mx_claim *claims, int count, FILE *stream) {
    char *columns = mx_format("label,min_size,max_size,solvents,objective,blend");
    mx_claim_name_choices(study, "", &columns);
    mx_table *table = mx_table_create(columns);
    for (const mx_claim *claim = claims; claim < claims + count; claim++) {
        mx_table_text(table, claim->label);
        mx_table_integer(table, (uint64_t)claim->min_size);
        mx_table_integer(table, (uint64_t)claim->max_size);
        mx_table_subset(table, study, claim->solvents, claim->size);
        mx_table_number(table, claim->objective.value);
        mx_claim_add_blend(table, &claim->blend, claim->size);
        mx_claim_add_choices(table, study, claim);
    }
    mx_table_print_and_free(table, MX_FORMAT_CSV, stream);
    free(columns);
}
