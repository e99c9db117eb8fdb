#include "data/solvents.h"

#include <math.h>

#include "core/base/memory.h"

#define UNRANKED MX_CHEM21_UNRANKED
#define RECOMMENDED MX_CHEM21_RECOMMENDED
#define PROBLEMATIC MX_CHEM21_PROBLEMATIC
#define HAZARDOUS MX_CHEM21_HAZARDOUS
#define HIGHLY_HAZARDOUS MX_CHEM21_HIGHLY_HAZARDOUS
#define YES 1
#define NO 0

const mx_library_solvent mx_solvent_table[] = {
#include "data/solvents.inc"
};
const size_t mx_solvent_table_count = MX_COUNT_OF(mx_solvent_table);

const double mx_former_liquid_ranges[MX_LIBRARY_SECOND_RELEASE_COUNT][2] = {
#include "data/solvents_former.inc"
};
