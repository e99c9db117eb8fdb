/* What `mixenum search` has found and shown, finished or not. */
#ifndef MX_ENUMERATE_SEARCH_ANSWER_H
#define MX_ENUMERATE_SEARCH_ANSWER_H

#include "core/record.h"

typedef struct {
    bool finished;    /* no work is left */
    bool proved;      /* no blend beats the best by more than the gap; without a best, none is feasible */
    bool by_families; /* otherwise subset by subset */
    double gap;       /* relative */

    mx_record best; /* of all sizes; its status is optimal, unless no feasible point is known */
    /* No feasible point is better, proved or not: of any size, and of each. The worst infinity if there is
     * shown to be none. A size's bound is never tighter than the best of all sizes needs. */
    double bound, bounds[MX_MAX_SIZE + 1];

    uint64_t subsets, outside; /* of all sizes, and those with missing parameters */
    bool outside_is_exact;     /* otherwise estimated from a sample */
    uint64_t excluded;         /* by rules; these are not among the outside ones */
    bool excluded_is_exact;
    uint64_t stuck;           /* subsets that can be neither closed nor improved on */
    uint64_t nodes, examined; /* of the tree, and subsets that were bounded one by one */
    uint64_t solved;          /* subsets that were solved in the search for better blends */
    double closed;            /* the share of the tree */
    double seconds;           /* on the wall, over all launches */
} mx_search_answer;

static inline bool mx_search_has_best(const mx_search_answer *answer) {
    return answer->best.status == MX_STATUS_OPTIMAL;
}

/* Whether every subset is excluded or lacks parameters, so that nothing was examined. */
static inline bool mx_search_is_empty(const mx_search_answer *answer) {
    return answer->outside + answer->excluded >= answer->subsets && !mx_search_has_best(answer);
}

#endif
