/* A model's assignments as a space, and its rows as they are stored. */
#ifndef MX_ENUMERATE_ASSIGNMENTS_ROWS_H
#define MX_ENUMERATE_ASSIGNMENTS_ROWS_H

#include "enumerate/rows/space.h"
#include "nlp/minlp/solve/solver.h"

enum { MX_MODEL_SIZE = 1 }; /* the space's only one */

/* Without an identity or annexes. Its flagged rows are the optimal ones that are not global. */
mx_space *mx_assignment_space(uint64_t count, int discrete_count, int continuous_count, bool minimize);

void mx_assignment_pack(const mx_layout *layout, const mx_minlp *model, uint64_t index,
                        const mx_minlp_row *row, mx_packed_row *packed);

/* A view of a packed row. Its values are in the model's order. */
typedef struct {
    bool global;
    const int32_t *assignment;
    const double *point; /* of the continuous variables */
} mx_assignment_row;

mx_assignment_row mx_assignment_view(const mx_layout *layout, const mx_packed_row *packed);

#endif
