/* Solves an NLP's linearised equalities for some of its variables, so that every step that meets them is
 * normal + sum_k d_k tangents[k], where d_k is a free variable's change in units of its scale. */
#ifndef MX_NLP_SOLVERS_REDUCTION_H
#define MX_NLP_SOLVERS_REDUCTION_H

#include "nlp/solvers/nlp.h"

typedef struct {
    int free_count;
    mx_point normal, tangents[2 * MX_MAX_SIZE - 1];

    /* L and U of the Jacobian's pivot columns: row r has its pivot in column pivots[r]. */
    int equality_count, pivots[MX_MAX_EQUALITIES];
    double lower[MX_MAX_EQUALITIES][MX_MAX_EQUALITIES];
    mx_point upper[MX_MAX_EQUALITIES];
} mx_reduction;

/* False if the equalities are dependent. */
bool mx_reduction_create(const mx_nlp *nlp, const mx_nlp_values *values, mx_reduction *reduction);

/* The equalities' multipliers that cancel a gradient in the dependent variables. */
void mx_reduction_multipliers(const mx_reduction *reduction, const double *gradient, double *multipliers);

#endif
