/* What someone says is the best blend of a study, among its subsets of min_size to max_size solvents. */
#ifndef MX_VALIDATE_CLAIMS_CLAIM_H
#define MX_VALIDATE_CLAIMS_CLAIM_H

#include "core/problem.h"

typedef enum {
    MX_CLAIM_POINT,
    MX_CLAIM_INFEASIBLE, /* that no blend is feasible */
    MX_CLAIM_NO_POINT,   /* a solver stopped with neither */
    MX_CLAIM_UNREADABLE, /* one file of a batch */
} mx_claim_kind;

/* A rounding is half a unit of the last digit printed, and 0 for an exact number. */
typedef struct {
    bool given;
    double value, rounding;
} mx_claimed_number;

typedef struct {
    bool given;
    double fractions[MX_MAX_SIZE], rounding[MX_MAX_SIZE]; /* by moles; the fractions sum to 1 */
} mx_claimed_blend;

typedef struct {
    char label[MX_NAME_CAPACITY];
    mx_claim_kind kind;
    char remark[2 * MX_NAME_CAPACITY]; /* why there is no point */
    int min_size, max_size;
    int size;                    /* 0 without a point */
    int solvents[MX_MAX_SIZE];   /* ascending indices into mx_study.solvents */
    mx_claimed_number objective; /* NaN without a point */
    mx_claimed_blend blend;
    /* Those of the problem's own fields that are choices, indexed as a record's. */
    mx_claimed_number scalars[MX_MAX_SCALARS];
    mx_claimed_blend vectors[MX_MAX_VECTORS];
    double seconds; /* that the claimant took; NaN if unknown */
} mx_claim;

/* A zeroed list is empty. Release `items` with free(). */
typedef struct {
    int count;
    mx_claim *items;
} mx_claims;

void mx_claims_add(mx_claims *claims, const mx_claim *claim);

/* Whether one of the problem's own fields is a choice, as the blend is, so that a claim may state it. */
bool mx_claim_takes_scalar(const mx_study *study, int scalar);
bool mx_claim_takes_vector(const mx_study *study, int vector);

/* The claim that the record's point is the best, to all digits; for a record of size 0, that there is none.
 */
mx_claim mx_claim_from_record(const mx_study *study, const char *label, int min_size, int max_size,
                              const mx_record *record);

/* An entry that claims nothing, and says why. */
mx_claim mx_claim_without_point(const char *label, int min_size, int max_size, mx_claim_kind kind,
                                const char *remark);

/* Scales the fractions and their rounding to a sum of 1. Their sum must be positive. */
void mx_claimed_blend_normalise(mx_claimed_blend *blend, int size);

/* The least and greatest of each fraction, over the blends that round to the claimed one or lie within a
 * relative tolerance of it. 0 and 1 if it is not given. */
void mx_claimed_blend_range(const mx_claimed_blend *blend, int size, double tolerance, double *lower,
                            double *upper);

#endif
