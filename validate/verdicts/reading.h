/* The best rechecked point that a claim can mean. A printed number stands for all those that round to it: the
 * rounding alone often carries an optimum across the constraint that it lies on. */
#ifndef MX_VALIDATE_VERDICTS_READING_H
#define MX_VALIDATE_VERDICTS_READING_H

#include "nlp/solvers/solver.h"
#include "validate/claims/claim.h"

typedef struct {
    mx_record best;   /* its status is not optimal if none was found */
    double evaluated; /* the objective of the point as printed, or else of `best`; NaN if neither has one */
    mx_violation violation; /* of the point as printed */
    bool guessed; /* the claim left out some of its choices, and the others that were tried may be to blame */
} mx_claim_reading;

/* The claim's solvents, with no point. */
mx_record mx_claim_subset(const mx_claim *claim);

/* Replaces the kept record if the offered one is optimal and better. */
void mx_record_keep_better(const mx_study *study, mx_record *kept, const mx_record *offered);

/* `subset_best` is the best known for the claimed solvents, and is replaced if a better point turns up. */
mx_claim_reading mx_claim_read_point(const mx_study *study, mx_solver *solver, const mx_claim *claim,
                                     double tolerance, mx_record *subset_best);

#endif
