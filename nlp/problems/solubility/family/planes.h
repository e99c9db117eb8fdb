/* A linear bound below a sum, over a family. Each term gets a plane below it, and the groups that only some
 * members bring are bounded member by member. The bound is a cost for each member of each slot, per unit of
 * its lambda. */
#ifndef MX_NLP_PROBLEMS_SOLUBILITY_FAMILY_PLANES_H
#define MX_NLP_PROBLEMS_SOLUBILITY_FAMILY_PLANES_H

#include "nlp/problems/solubility/family/sums.h"

enum { MX_MAX_MIXED = 4 };

/* A weighted mean of points, near which a bound should be tight. It need not lie in the family. */
typedef struct {
    int count;
    double weights[MX_MAX_MIXED];
    mx_family_point points[MX_MAX_MIXED];
    double to_middle; /* how far each feature is then moved towards the middle of its range */
} mx_family_mean;

/* How much of a bound's looseness is due to each feature's range, each amount's, and each slot's set. */
typedef struct {
    double features[MX_MAX_FEATURES], amounts[MX_CELL_CAPACITY], sets[MX_CELL_CAPACITY];
} mx_blame;

/* Fills the costs, slot after slot with their padding. False if there is no finite bound. */
bool mx_planes_bound(mx_family *family, const mx_family_mean *near, mx_activity_sum *sum, double *costs);

/* Adds `weight` times the gap between the sum and its bound at a point of the family, and returns the sum. */
double mx_planes_blame(mx_family *family, const mx_activity_sum *sum, const mx_family_point *point,
                       double weight, mx_blame *blame);

#endif
