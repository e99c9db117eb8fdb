#include "data/solvents.h"

#include "core/memory.h"

const mx_library_solvent mx_solvent_table[] = {
#include "data/solvents.inc"
};
const size_t mx_solvent_table_count = MX_COUNT_OF(mx_solvent_table);
