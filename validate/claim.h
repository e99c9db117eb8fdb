/* What someone says is the best blend of a study, among its subsets of min_size to max_size solvents. */
#ifndef MX_VALIDATE_CLAIM_H
#define MX_VALIDATE_CLAIM_H

#include "core/record.h"

typedef struct {
    char label[MX_NAME_CAPACITY];
    int min_size, max_size;
    int size;                  /* 0 claims that no blend is feasible */
    int solvents[MX_MAX_SIZE]; /* ascending indices into mx_study.solvents */
    double objective;
    double objective_rounding; /* half a unit of the last digit printed; 0 for an exact number */
    bool has_blend;
    double blend[MX_MAX_SIZE];          /* sums to 1 */
    double blend_rounding[MX_MAX_SIZE]; /* on the scale of the blend */
    double seconds;                     /* that the claimant took; NaN if unknown */
} mx_claim;

/* A zeroed list is empty. Release `items` with free(). */
typedef struct {
    int count;
    mx_claim *items;
} mx_claims;

void mx_claims_add(mx_claims *claims, const mx_claim *claim);

/* The claim that the record's point is the best, to all digits. */
mx_claim mx_claim_from_record(const char *label, int min_size, int max_size, const mx_record *record);

/* Scales the blend and its rounding so that the blend sums to 1. Its sum must be positive. */
void mx_claim_normalise(mx_claim *claim);

/* The least and greatest of each fraction, over the blends that round to the claimed one or lie within a
 * relative tolerance of it. 0 and 1 for a claim without a blend. */
void mx_claim_blend_range(const mx_claim *claim, double tolerance, double *lower, double *upper);

#endif
