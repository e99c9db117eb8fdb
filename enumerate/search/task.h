/* What passes between the frontier of a search and its explorers: a task or a report, then the subsets
 * that it speaks of, then its entries or those that are left. Or a task, then a slice of a hard
 * subset (enumerate/proof/pool.h); and a report, then the slice's. */
#ifndef MX_ENUMERATE_SEARCH_TASK_H
#define MX_ENUMERATE_SEARCH_TASK_H

#include "enumerate/search/incumbent.h"

/* A subset that the tree came down to and that was bounded. Of a range, only one that is not closed. */
typedef struct {
    uint64_t index;
    int size;
    int unused; /* release 1.1.0 saved a count here */
    enum { MX_SUBSET_CLOSED, MX_SUBSET_OPEN, MX_SUBSET_STUCK } state;
    double bound;
    double best_objective; /* the incumbent's, when it was last tried */
} mx_hard_subset;

/* A piece of work. A node of the problem's families follows it, if there are such. */
typedef struct {
    enum {
        MX_ENTRY_ROOT,   /* every subset of the task's size */
        MX_ENTRY_FAMILY, /* the node */
        MX_ENTRY_RANGE,  /* the subsets from `begin` to before `end` */
        MX_ENTRY_UNUSED, /* release 1.1.0 saved its hard subsets a second time as these */
        MX_ENTRY_EXTEND, /* no part of the proof: try the incumbent with each solvent from `begin` on */
    } kind;
    double share; /* of the tree */
    uint64_t begin, end;
    uint64_t unused[3]; /* saved states fix the size */
} mx_entry;

typedef struct {
    uint64_t number; /* of the task; 0 for a slice */
    uint64_t tree;   /* the number of the tree that it is part of */
    int size;
    double gap;
    uint64_t budget;       /* of nodes and boxes */
    uint64_t subset_count; /* of the last that were reported, which need not be bounded again */
    int rank_count;        /* that share its subsets: 1 in a coarse tree */
    mx_incumbent incumbent;
} mx_task;

typedef struct {
    uint64_t number, tree;
    uint64_t nodes, examined, solved;
    uint64_t subset_count;
    mx_incumbent incumbent;
} mx_task_report;

#endif
