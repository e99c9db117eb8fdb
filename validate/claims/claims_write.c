#include "validate/claims/claims.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "validate/claims/claim_table.h"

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
    mx_table_print(table, MX_FORMAT_CSV, stream);
    mx_table_free(table);
    free(columns);
}
