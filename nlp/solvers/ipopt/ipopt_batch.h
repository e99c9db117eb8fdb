/* Setting Ipopt up costs far more than its test of one small optimum. So many are tested in one call, as the
 * blocks of a block-diagonal NLP. Ipopt takes no step there and scales nothing, and its errors are maxima, so
 * it accepts a batch only if it would accept each block alone. */
#ifndef MX_NLP_SOLVERS_IPOPT_IPOPT_BATCH_H
#define MX_NLP_SOLVERS_IPOPT_IPOPT_BATCH_H

#include <stdbool.h>

#include "nlp/solvers/nlp.h"

/* An NLP at a point with its multipliers. */
typedef struct {
    const mx_nlp *nlp;
    mx_nlp_solution point;
    mx_nlp_values values;
} mx_ipopt_block;

/* Moves the point inside its bounds as Ipopt would, by 1e-13, and evaluates the NLP there. */
void mx_ipopt_block_evaluate(mx_ipopt_block *block, const mx_nlp *nlp, const mx_nlp_solution *point);
/* False if Ipopt is likely to reject it, and so the whole batch. */
bool mx_ipopt_block_is_promising(const mx_ipopt_block *block);

typedef struct mx_ipopt_batch mx_ipopt_batch;

mx_ipopt_batch *mx_ipopt_batch_create(void);
void mx_ipopt_batch_free(mx_ipopt_batch *batch);

void mx_ipopt_batch_add(mx_ipopt_batch *batch, const mx_ipopt_block *block);
/* Whether Ipopt finds every block optimal, as it does an empty batch. Empties the batch. */
bool mx_ipopt_batch_confirm(mx_ipopt_batch *batch);

#endif
