/* One step of the native solver: Newton's, in the space that the equalities leave, inside a trust region. */
#ifndef MX_NLP_SOLVERS_NATIVE_STEP_H
#define MX_NLP_SOLVERS_NATIVE_STEP_H

#include "nlp/solvers/nlp.h"
#include "nlp/thermo/kernels.h"

typedef enum {
    MX_STEP_NEWTON,
    MX_STEP_RESTORING, /* it only reduces the violation of linearised rows that cannot all hold */
    MX_STEP_BLOCKED,   /* not even that */
    MX_STEP_SINGULAR,
} mx_step_kind;

typedef struct {
    mx_point change;
    double length; /* the largest change, in units of its variable's scale */
    bool exact;    /* nothing that made the Hessian convex has shortened the step */
} mx_step;

/* values are those at solution->x, the point last evaluated. A Newton step updates its multipliers. */
mx_step_kind mx_step_compute(const mx_kernels *kernels, const mx_nlp *nlp, const mx_nlp_values *values,
                             double radius, mx_nlp_solution *solution, mx_step *step);

#endif
