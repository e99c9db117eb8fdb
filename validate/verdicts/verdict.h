/* Judges a claim by solving its point again and holding it against an enumeration: see
 * docs/guide/checking-a-solver.md. */
#ifndef MX_VALIDATE_VERDICTS_VERDICT_H
#define MX_VALIDATE_VERDICTS_VERDICT_H

#include "nlp/solvers/solver.h"
#include "validate/claims/claim.h"

#define MX_DEFAULT_CLAIM_TOLERANCE 1e-4 /* relative */

/* Why a verdict is what it is. Each finding belongs to one verdict. */
typedef enum {
    MX_FINDING_BEST,               /* confirmed */
    MX_FINDING_WRONG_SOLVENTS,     /* suboptimal: no blend of these solvents is the best */
    MX_FINDING_WRONG_COMPOSITION,  /* suboptimal: another blend of these solvents is */
    MX_FINDING_UNDERSTATED,        /* suboptimal: the blend is the best, but does better than claimed */
    MX_FINDING_LACKS_REQUIRED,     /* infeasible */
    MX_FINDING_BREAKS_RULE,        /* infeasible */
    MX_FINDING_BREAKS_CONSTRAINT,  /* infeasible */
    MX_FINDING_OVERSTATED,         /* infeasible: the claimed objective is not reached */
    MX_FINDING_BEATS_ENUMERATION,  /* better_than_enumeration: by a rechecked point */
    MX_FINDING_INCOMPLETE,         /* undecided: nothing beats it yet, but subsets are unsolved */
    MX_FINDING_MISSING_PARAMETERS, /* undecided */
    MX_FINDING_SOLVER_FAILED,      /* undecided */
    MX_FINDING_PARTLY_STATED,      /* undecided: it may hold with choices that it leaves out */
    MX_FINDING_NO_POINT,           /* undecided: a solver stopped with nothing to claim */
    MX_FINDING_UNREADABLE,         /* undecided */
} mx_finding;

/* As printed: "suboptimal", and "composition". The cause is NULL for a confirmed claim. */
const char *mx_finding_verdict(mx_finding finding);
const char *mx_finding_cause(mx_finding finding);

/* What an enumeration holds on a claim's sizes. A record that it lacks has the objective NaN. */
typedef struct {
    bool complete;    /* the run is, and it has all of those sizes */
    bool has_failed;  /* the solver broke down on a subset of those sizes */
    double bound;     /* no blend of those sizes is better; NaN unless a search has shown so */
    mx_record best;   /* of those sizes */
    mx_record subset; /* the row of the claimed solvents */
} mx_evidence;

typedef struct {
    mx_finding finding;
    double evaluated;       /* the objective that the claimed point really has; NaN if it has none */
    mx_violation violation; /* at the claimed blend, for MX_FINDING_BREAKS_CONSTRAINT */
    mx_record point;        /* the claimed one, rechecked; not optimal if it has none that is feasible */
    mx_record subset_best;  /* the best blend known of the claimed solvents; its objective may be NaN */
    mx_record best;         /* what the claim was held against; its objective may be NaN */
    bool predicted;         /* the claimed blend or the best rests on a predicted parameter */
    bool best_is_settled;   /* no subset that might beat the best is left */
    bool short_of_subset;   /* a better blend of the same solvents is known */
    double gap; /* by how much the claimed objective is worse than the best, on the scale of the best */
} mx_verdict;

/* The solver is one of the same study. */
mx_verdict mx_verdict_reach(const mx_study *study, mx_solver *solver, const mx_claim *claim,
                            const mx_evidence *evidence, double tolerance);

#endif
