/* Ipopt needs independent equations. With as many as variables it does not even look at the objective. */
#ifndef MX_NLP_MINLP_SOLVE_RANK_H
#define MX_NLP_MINLP_SOLVE_RANK_H

#include "nlp/minlp/solve/derivatives.h"

/* Flags each equation whose gradient, as last computed, is a combination of others. Linear equations are kept
 * first. A system too large for dense elimination gets no flag. */
void mx_rank_find_dependent(const mx_derivatives *derivatives, bool *dependent);

#endif
