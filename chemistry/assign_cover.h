/* Chooses matches that share no atom. The best choice leaves the fewest atoms over, then has the most matches
 * of rule 0, then of rule 1, and so on. Its counts do not depend on the order of the atoms. */
#ifndef MX_CHEMISTRY_ASSIGN_COVER_H
#define MX_CHEMISTRY_ASSIGN_COVER_H

#include "chemistry/pattern.h"

enum { MX_MAX_RULES = 192 };

typedef struct {
    int rule, count;
    int atoms[MX_MAX_PATTERN_ATOMS];
} mx_match;

typedef struct {
    int uses[MX_MAX_RULES];
    bool left_over[MX_MAX_ATOMS];
    int left_over_count;
} mx_cover;

/* False if the matches overlap in too many ways to compare. */
bool mx_cover_find(int atom_count, const mx_match *matches, int match_count, mx_cover *cover);

#endif
