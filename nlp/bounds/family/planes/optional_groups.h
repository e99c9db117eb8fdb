/* The groups that only some members bring. A sum's weights lack them, so each has the term A_k g(S_k), with g
 * monotonic. Each member is charged for its own share of A_k, at the worst S_k that goes with its own amount.
 */
#ifndef MX_NLP_BOUNDS_FAMILY_PLANES_OPTIONAL_GROUPS_H
#define MX_NLP_BOUNDS_FAMILY_PLANES_OPTIONAL_GROUPS_H

#include "nlp/bounds/family/planes/sums.h"

/* Adds lines below those terms, with their margins. The sum's `touch` must be set, within the cell. */
void mx_optional_groups_bound(mx_family *family, mx_activity_sum *sum, double *lines);

/* Adds `weight` times their gaps at a point of the family, and returns their sum. */
double mx_optional_groups_blame(mx_family *family, const mx_activity_sum *sum, const mx_family_point *point,
                                double weight, mx_blame *blame);

#endif
