/* Solves an NLP's linearised equalities for some of its variables, so that every step that meets them is
 * normal + sum_k d_k tangent_k, where d_k is a free variable's change in units of its scale. */
#ifndef MX_NLP_SOLVERS_NATIVE_REDUCTION_H
#define MX_NLP_SOLVERS_NATIVE_REDUCTION_H

#include "nlp/solvers/native/qp.h"

enum { MX_MAX_FREE = MX_QP_MAX_UNKNOWNS - 1 };

typedef struct {
    int free_count;
    double basis[MX_NLP_MAX_VARIABLES]
                [MX_MAX_FREE + 1]; /* by variable: its part in each tangent, then in the normal */

    /* L and U of the Jacobian's pivot columns: row r has its pivot in column pivots[r]. */
    int equality_count, pivots[MX_MAX_EQUALITIES];
    double lower[MX_MAX_EQUALITIES][MX_MAX_EQUALITIES];
    mx_point upper[MX_MAX_EQUALITIES];
    double inverse_pivots[MX_MAX_EQUALITIES];
} mx_reduction;

/* The product of a row, of n variables, with each tangent and with the normal. */
MX_BY_COUNT void mx_reduction_apply(int free_count, const mx_reduction *reduction, int n, const double *row,
                                    double *products) {
    products[free_count] = 0;
    MX_UNROLLED
    for (int k = 0; k < free_count; k++)
        products[k] = 0;
    for (int j = 0; j < n; j++)
        mx_add_scaled(free_count + 1, row[j], reduction->basis[j], products);
}

/* False if the equalities are dependent. */
bool mx_reduction_create(const mx_nlp *nlp, const mx_nlp_values *values, mx_reduction *reduction);

/* The equalities' multipliers that cancel a gradient in the dependent variables. */
void mx_reduction_multipliers(const mx_reduction *reduction, const double *gradient, double *multipliers);

#endif
