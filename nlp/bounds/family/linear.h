/* The constraints that are linear in the amounts: the target, the floor, `bounds`, `limits`, and the sides of
 * the gaps that the pairwise test leaves in the ratio of two solvents. */
#ifndef MX_NLP_BOUNDS_FAMILY_LINEAR_H
#define MX_NLP_BOUNDS_FAMILY_LINEAR_H

#include "nlp/bounds/family/rows.h"
#include "nlp/bounds/liquids/gaps.h"

enum { MX_GAP_CACHE_SLOTS = 1 << 16 };

typedef struct {
    mx_enclosure pair;
    struct {
        size_t key; /* 0 if empty */
        mx_pair_gaps gaps;
    } slots[MX_GAP_CACHE_SLOTS];
} mx_gap_cache;

/* Adds a row for each constraint that `least` breaks by enough to matter beside the bound, and returns how
 * many. The solute's moles must reach `level` times the basis, from the side that the terms say. */
int mx_linear_add_broken(mx_family_rows *rows, double level);

/* The same for one level alone. The solute is at most that if the sign is 1, and at least that if it is -1.
 */
int mx_linear_add_level(mx_family_rows *rows, double level, double sign);

/* Whether `limits`, `bounds` and the floor alone are shown to leave no point. Beside Eq. 6 their weights are
 * capped, and cannot show a narrow conflict. It replaces the rows. */
bool mx_linear_conflict(mx_family_rows *rows);

/* Whether the point breaks `bounds`, `limits` or the floor, and if so blames that by `weight`. */
bool mx_linear_blame(const mx_family *family, const mx_family_point *point, double weight, mx_blame *blame);

/* Whether a pair of the point's solvents fails the pairwise test. If so adds a row where the cell decides the
 * side of the gap, and otherwise blames that pair by `weight`. */
bool mx_linear_separate_pair(mx_family_rows *rows, mx_gap_cache *cache, const mx_family_point *point,
                             double weight, mx_blame *blame);

#endif
