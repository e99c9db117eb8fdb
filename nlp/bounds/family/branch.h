/* Where to split a family. */
#ifndef MX_NLP_BOUNDS_FAMILY_BRANCH_H
#define MX_NLP_BOUNDS_FAMILY_BRANCH_H

#include "nlp/bounds/family/planes/planes.h"

/* The blame that falls on each slot's amount, and on its set. */
typedef struct {
    double amounts[MX_CELL_CAPACITY], sets[MX_CELL_CAPACITY];
    double most[MX_CELL_CAPACITY];  /* that one feature adds to a set's, */
    int features[MX_CELL_CAPACITY]; /* and which */
} mx_family_shares;

enum { MX_SPLIT_AMOUNT = -1 };

typedef struct {
    int slot;
    int feature; /* that parts the slot's set, or MX_SPLIT_AMOUNT */
    double gain; /* its weighted blame */
} mx_family_split;

void mx_family_share_blame(mx_family *family, const mx_blame *blame, mx_family_shares *shares);

/* The amount or the set that is most to blame. */
mx_family_split mx_family_choose_split(mx_family *family, const mx_family_shares *shares);

/* The node keeps the part that is nearer to its centre. */
void mx_family_split_node(mx_family *family, mx_family_split split, mx_family_node *sibling);

#endif
