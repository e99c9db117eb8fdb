#include "validate/claims.h"

#include "io/output/table.h"

void mx_claims_write(const mx_study *study, const mx_claim *claims, int count, FILE *stream) {
    mx_table *table = mx_table_create("label,min_size,max_size,solvents,objective,blend");
    for (int i = 0; i < count; i++) {
        const mx_claim *claim = &claims[i];
        mx_table_text(table, claim->label);
        mx_table_integer(table, (uint64_t)claim->min_size);
        mx_table_integer(table, (uint64_t)claim->max_size);
        mx_table_subset(table, study, claim->solvents, claim->size);
        mx_table_number(table, claim->objective);
        if (claim->has_blend)
            mx_table_blend(table, claim->blend, claim->size);
        else
            mx_table_empty(table);
    }
    mx_table_print(table, MX_FORMAT_CSV, stream);
    mx_table_free(table);
}
