/* Solves an NLP's linearised equalities for some of its variables, so that every step that meets them is
 * normal + sum_k d_k tangent_k, where d_k is a free variable's change in units of its scale. */
#ifndef MX_NLP_SOLVERS_NATIVE_REDUCTION_H
#define MX_NLP_SOLVERS_NATIVE_REDUCTION_H

#include "nlp/solvers/native/qp.h"
#include "nlp/thermo/kernels.h"

enum { MX_MAX_FREE = MX_QP_MAX_UNKNOWNS - 1 };

typedef struct {
    const mx_kernels *kernels;
    int variable_count, equality_count;
    mx_tableau_row
        basis[MX_NLP_MAX_VARIABLES]; /* by variable: its part in each tangent, then in the normal */

    /* The identity, the Jacobian and the negated rows, side by side. After Gauss-Jordan elimination, row r
     * gives the variable dependent[r], and the inverse of those variables' columns has replaced the identity.
     */
    mx_tableau_row tableau[MX_MAX_EQUALITIES];
    int dependent[MX_MAX_EQUALITIES];
} mx_reduction;

/* False if the equalities are dependent. */
bool mx_reduction_create(const mx_kernels *kernels, const mx_nlp *nlp, const mx_nlp_values *values,
                         mx_reduction *reduction);

/* The product of each row with each tangent and with the normal. */
void mx_reduction_apply(mx_reduction *reduction, int row_count, const double *rows, mx_tableau_row *products);

/* The equalities' multipliers that cancel a gradient in the dependent variables. */
void mx_reduction_multipliers(mx_reduction *reduction, const double *gradient, double *multipliers);

#endif
