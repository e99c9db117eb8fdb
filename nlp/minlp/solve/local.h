/* One local solve of a system by Ipopt. */
#ifndef MX_NLP_MINLP_SOLVE_LOCAL_H
#define MX_NLP_MINLP_SOLVE_LOCAL_H

#include "core/base/interruption.h"
#include "nlp/minlp/solve/derivatives.h"

typedef struct {
    const bool *dependent;       /* by row: the equations to leave out */
    bool nearly_holds_dependent; /* or else to hold within a narrow range */
    bool is_near;                /* the start is in the basin to stay in */
    double objective_scale;
    const mx_interruption *interruption;
} mx_local_request;

typedef struct {
    bool converged, broke_down;
    int iterations;
    double shortfall; /* see mx_shortfall; infinite unless it converged */
} mx_local_outcome;

/* x is by column: the start, and then the last iterate. */
mx_local_outcome mx_minlp_solve_locally(mx_derivatives *derivatives, const mx_local_request *request,
                                        double *x);

#endif
