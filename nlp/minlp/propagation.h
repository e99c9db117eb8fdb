/* Narrows the variables' bounds by what each constraint implies, and undoes that:
 *
 *     size_t mark = mx_propagator_mark(propagator);
 *     if (mx_propagator_narrow(propagator, variable, bounds))
 *         ... mx_propagator_ranges(propagator)[other] ...
 *     mx_propagator_undo(propagator, mark);
 *
 * The ranges depend only on the narrowings that stand, and on their order. */
#ifndef MX_NLP_MINLP_PROPAGATION_H
#define MX_NLP_MINLP_PROPAGATION_H

#include <stddef.h>
#include <stdint.h>

#include "nlp/minlp/model.h"

typedef struct mx_propagator mx_propagator;

/* Constraints are widened by the slack. With MX_FEASIBILITY_TOLERANCE a conflict shows that there is no
 * point. With 0 the ranges are sharp, but rounding can feign a conflict. The flags may be NULL. */
mx_propagator *mx_propagator_create(const mx_system *system, const bool *is_discrete, double cutoff,
                                    double slack);
void mx_propagator_free(mx_propagator *propagator); /* NULL is allowed */

/* Both are false on a conflict. Starting looks at every constraint, and comes first. */
bool mx_propagator_start(mx_propagator *propagator);
bool mx_propagator_narrow(mx_propagator *propagator, int variable, mx_bounds bounds);

size_t mx_propagator_mark(const mx_propagator *propagator);
void mx_propagator_undo(mx_propagator *propagator, size_t mark);

/* By variable. The address stays the same. */
const mx_bounds *mx_propagator_ranges(const mx_propagator *propagator);

/* Nodes and operands visited so far: a measure of time that is the same on every machine. */
uint64_t mx_propagator_work(const mx_propagator *propagator);

#endif
