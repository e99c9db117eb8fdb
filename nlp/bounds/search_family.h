/* How `search` asks a problem to bound whole families of subsets. A node is a block of bytes that holds no
 * pointer, so that it can go to another rank or into a checkpoint. */
#ifndef MX_NLP_BOUNDS_SEARCH_FAMILY_H
#define MX_NLP_BOUNDS_SEARCH_FAMILY_H

#include <stddef.h>

#include "core/record.h"

/* What a node that was split suggests. */
typedef struct {
    int solvents[MX_MAX_SIZE]; /* ascending; set if either flag is */
    bool promising;            /* that subset may well beat the target */
    bool alone;                /* it stands for every subset of the node */
} mx_family_hint;

typedef struct mx_family_prover {
    /* NULL if the study's numbers are beyond the bound's error margin. The study must outlive the workspace.
     */
    void *(*create)(const mx_study *study);
    void (*free)(void *workspace);
    size_t (*node_size)(const void *workspace);

    /* Makes the node of every subset of the size that has its parameters. It serves for this target and for
     * better ones, though less well the further they are. */
    void (*root)(void *workspace, int size, double target, void *node);
    /* False if no feasible point of the node is better than the target. Otherwise every such point is in the
     * node or in its sibling on return, and the node is the likelier to hold one. */
    bool (*split)(void *workspace, double target, void *node, void *sibling, mx_family_hint *hint);

    /* A subset goes to its own prover once this many nodes have held it alone or found it promising. Until
     * then the family bound, which sees only the part that is still open, is the cheaper. */
    int patience;
} mx_family_prover;

#endif
