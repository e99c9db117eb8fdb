/* What ties a family's start to its end: see docs/theory/family-bound.md. Each has the amounts of a node,
 * which sum to 1, and the charge w is the start's area over the end's. */
#ifndef MX_NLP_PROBLEMS_CRYSTALLISATION_PROOF_COUPLING_H
#define MX_NLP_PROBLEMS_CRYSTALLISATION_PROOF_COUPLING_H

#include "nlp/bounds/family/node.h"
#include "nlp/problems/crystallisation/statement.h"

typedef struct {
    mx_family *families[MX_ENDS]; /* with the same sets, and corners that hold no solute */
    bool adds;
    double most_loss, most_use; /* of a batch that reaches the target; both are positive */

    /* From mx_coupling_narrow, for its cells and any part of them. */
    mx_interval charge;
    double least_solute; /* that is charged, per area of the end */
} mx_coupling;

/* Shrinks both cells by the balances. The end's family must be loaded, and both nodes set. False if no batch
 * is left. */
bool mx_coupling_narrow(mx_coupling *coupling);

/* The end that goes with a start and that a row of the end's finds cheapest, roughly. */
mx_family_point mx_coupling_end(const mx_coupling *coupling, const double *row, const mx_family_point *start);

/* Turns a row that every end meets into one that the start of every batch meets. It is tightest near the
 * start given, where its values are about the same. Both families must be loaded. False if it is not finite.
 */
bool mx_coupling_carry(const mx_coupling *coupling, const double *row, const mx_family_point *start,
                       double *carried);

#endif
