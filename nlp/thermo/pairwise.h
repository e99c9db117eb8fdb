/* The pairwise miscibility test of Jonuzaj and Adjiman (2017), Eq. 7: in the binary mixture of i and j,
 * d ln gamma_i / d x_i + 1 / x_i >= 0. It fails inside the binary's spinodal, so it bounds the ratio x_i /
 * x_j. */
#ifndef MX_NLP_THERMO_PAIRWISE_H
#define MX_NLP_THERMO_PAIRWISE_H

#include "nlp/thermo/unifac.h"

enum { MX_MAX_SPINODAL_EDGES = 6 };

/* Ascending values of ln (x_i / x_j). The test fails between edges 0 and 1, 2 and 3, and so on. */
typedef struct {
    int count;
    double edges[MX_MAX_SPINODAL_EDGES];
} mx_spinodal;

/* Eq. 7 times x_i, which is the same for both orders of the pair, at ratio = x_i / x_j. */
double mx_pairwise_margin(const mx_mixture *mixture, int i, int j, double ratio);

void mx_pairwise_spinodal(const mx_mixture *mixture, int i, int j, mx_spinodal *spinodal);

#endif
