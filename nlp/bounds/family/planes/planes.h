/* A row below a sum, over a family: a line in lambda for each member of each slot. Each term gets a plane
 * below it and a credit for its concavity, and the groups that only some members bring are bounded member by
 * member. */
#ifndef MX_NLP_BOUNDS_FAMILY_PLANES_PLANES_H
#define MX_NLP_BOUNDS_FAMILY_PLANES_PLANES_H

#include "nlp/bounds/family/planes/sums.h"

enum { MX_MAX_MIXED = 4 };

/* A weighted mean of points, near which a bound should be tight. It need not lie in the family. */
typedef struct {
    int count;
    double weights[MX_MAX_MIXED];
    mx_family_point points[MX_MAX_MIXED];
    double to_middle; /* how far each feature is then moved towards the middle of its range */
} mx_family_mean;

/* Fills the row's lines. False if there is no finite bound. */
bool mx_planes_bound(mx_family *family, const mx_family_mean *near, mx_activity_sum *sum, double *lines);

/* Adds `weight` times the gap between the sum and its bound at a point of the family, and returns the sum. */
double mx_planes_blame(mx_family *family, const mx_activity_sum *sum, const mx_family_point *point,
                       double weight, mx_blame *blame);

#endif
