/* What `mixenum certify` has shown about a results file. */
#ifndef MX_CORE_PROOF_H
#define MX_CORE_PROOF_H

#include "core/record.h"

typedef struct {
    bool proved;      /* it was examined, and no feasible point beats the objective by more than the gap */
    double objective; /* the best known; NaN if none, and then `proved` means that the size is infeasible */
    double bound;     /* no feasible point is better than this; valid even when not proved */
    uint64_t open_subsets; /* neither closed nor outside the proof */
    uint64_t outside;      /* subsets with missing parameters */
    uint64_t excluded;     /* by rules, and so no candidates; 0 if they are too hard to count. Not stored */
} mx_size_proof;

typedef struct {
    bool attempted;                       /* false until certify has run */
    bool proved;                          /* something was examined, and no subset is open */
    double gap;                           /* relative */
    mx_size_proof sizes[MX_MAX_SIZE + 1]; /* indexed by size */
    char assumptions[1024];               /* a field of the results file; no prover makes any */
} mx_proof;

#endif
