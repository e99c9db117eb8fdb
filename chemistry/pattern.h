/* Substructure patterns, in a subset of SMARTS:
 *
 *     atoms   C, c, Cl, *, or in brackets: those, #6, a, R, Hn, Xn and $(pattern), joined by ! , and ;
 *     bonds   none (single or aromatic), =, # and ~; branches; one ring at a time, closed by the digit 1
 */
#ifndef MX_CHEMISTRY_PATTERN_H
#define MX_CHEMISTRY_PATTERN_H

#include "chemistry/molecule.h"

enum { MX_MAX_PATTERN_ATOMS = 8 };

typedef struct mx_pattern mx_pattern;

/* NULL if the text is outside the subset. */
mx_pattern *mx_pattern_compile(const char *text);
void mx_pattern_free(mx_pattern *pattern);

/* Gets the atoms of a match in the pattern's order, and returns true to end the search. */
typedef bool mx_match_visitor(const int *atoms, int count, void *context);

/* Visits each match whose first atom is `first`; symmetric ones repeat. True if the visitor ended the search.
 * A NULL visitor ends it at the first match.
 */
bool mx_pattern_match(const mx_pattern *pattern, const mx_molecule *molecule, int first,
                      mx_match_visitor *visit, void *context);

#endif
