#include "data/tables.h"

#include "core/base/memory.h"

static const mx_main_group_row unifac_main_groups[] = {
#include "data/unifac/main_groups.inc"
};
static const mx_subgroup_row unifac_subgroups[] = {
#include "data/unifac/subgroups.inc"
};
static const mx_pair_row unifac_pairs[] = {
#include "data/unifac/pairs.inc"
};

static const mx_main_group_row dortmund_main_groups[] = {
#include "data/dortmund/main_groups.inc"
};
static const mx_subgroup_row dortmund_subgroups[] = {
#include "data/dortmund/subgroups.inc"
};
static const mx_pair_row dortmund_pairs[] = {
#include "data/dortmund/pairs.inc"
};

static const double unifac_complete[] = {
#include "data/unifac/complete.inc"
};
static const double dortmund_complete[] = {
#include "data/dortmund/complete.inc"
};
_Static_assert(MX_COUNT_OF(unifac_complete) ==
                   MX_COUNT_OF(unifac_main_groups) * MX_COUNT_OF(unifac_main_groups),
               "a for every pair");
_Static_assert(MX_COUNT_OF(dortmund_complete) ==
                   2 * MX_COUNT_OF(dortmund_main_groups) * MX_COUNT_OF(dortmund_main_groups),
               "a and b for every pair");

const mx_model_tables *mx_tables_of(mx_model model) {
    static const mx_model_tables tables[] = {
        [MX_MODEL_UNIFAC] = {MX_COUNT_OF(unifac_main_groups), MX_COUNT_OF(unifac_subgroups),
                             MX_COUNT_OF(unifac_pairs), unifac_main_groups, unifac_subgroups, unifac_pairs, 1,
                             unifac_complete},
        [MX_MODEL_DORTMUND] = {MX_COUNT_OF(dortmund_main_groups), MX_COUNT_OF(dortmund_subgroups),
                               MX_COUNT_OF(dortmund_pairs), dortmund_main_groups, dortmund_subgroups,
                               dortmund_pairs, 2, dortmund_complete},
    };
    return &tables[mx_model_base(model)];
}
