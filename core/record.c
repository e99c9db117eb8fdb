#include "core/record.h"

#include <math.h>
#include <stddef.h>

const char *const mx_status_names[] = {"optimal", "infeasible", "missing_parameters",
                                       "failed",  "excluded",   NULL};
const char *const mx_method_names[] = {"ipopt", "screen", "ipopt-only", NULL};
const char *const mx_solved_by_names[] = {"native", "ipopt", NULL};

void mx_record_reset(mx_record *record, mx_status status) {
    record->status = status;
    record->solved_by = MX_SOLVED_BY_NATIVE;
    record->iterations = 0;
    record->blend_stable = record->solution_stable = false;
    record->objective = NAN;
    for (int i = 0; i < MX_MAX_SIZE; i++)
        record->blend[i] = NAN;
    for (int i = 0; i < MX_MAX_SCALARS; i++)
        record->scalars[i] = NAN;
    for (int k = 0; k < MX_MAX_VECTORS; k++)
        for (int i = 0; i < MX_MAX_COMPONENTS; i++)
            record->vectors[k][i] = NAN;
}
