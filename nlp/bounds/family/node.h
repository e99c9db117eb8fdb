/* A family of blends. Slot 0 is the pure solute. Every other slot holds one member of a set, with an amount
 * lambda that lies in a cell. Required solvents have the first slots; the rest are in falling order of
 * amount. */
#ifndef MX_NLP_BOUNDS_FAMILY_NODE_H
#define MX_NLP_BOUNDS_FAMILY_NODE_H

#include "nlp/bounds/arithmetic/cell.h"
#include "nlp/bounds/family/kernels/kernels.h"
#include "nlp/bounds/family/members.h"

/* One composition: a member and an amount for each slot. */
typedef struct {
    int members[MX_CELL_CAPACITY];
    double lambda[MX_CELL_CAPACITY];
} mx_family_point;

typedef struct {
    double level; /* of the corners */
    mx_cell cell;
    int first_ordered;      /* slot */
    int depth;              /* in the tree */
    mx_family_point centre; /* where the parent's relaxation was least; it need not be in this node */
    uint64_t sets[];        /* a bit for each member, for slot 1, then slot 2 */
} mx_family_node;

/* One feature of the members of every slot. */
typedef struct {
    mx_slot_values at;
    uint64_t version, slot_versions[MX_CELL_CAPACITY]; /* of the sets, when it was gathered */
    mx_interval range;
    uint64_t range_version;
} mx_family_feature;

typedef struct {
    uint64_t version, *set;
    int count;
    int *members; /* the last is repeated, up to the slot's length in the layout */
    mx_group_set some_have, all_have, all_clash, some_clash;
    uint64_t some_in[2], all_in[2]; /* the sets of the rules, as in mx_solvent.rule_sets */
    double *storage;
    size_t stored;
} mx_slot;

/* The node in hand. What is known of a slot is kept until its set changes. */
typedef struct {
    mx_members *members;
    mx_family_node *node;
    const mx_family_kernels *kernels;
    int words, slot_count;
    mx_slot slots[MX_CELL_CAPACITY];
    mx_row_layout layout;
    uint64_t version, sets_version; /* the first changes with the cell too */
    mx_family_feature features[MX_MAX_FEATURES];
} mx_family;

void mx_family_create(mx_family *family, mx_members *members);
void mx_family_free(mx_family *family);

static inline size_t mx_family_node_size(const mx_family *family) {
    return sizeof(mx_family_node) +
           (size_t)(family->members->study->max_size * family->words) * sizeof(uint64_t);
}

/* Room for the lines of any node's row. The caller frees it. */
double *mx_family_allocate_row(const mx_family *family);

void mx_family_root(const mx_family *family, int size, double level, mx_family_node *node);

/* Takes the node in hand, which is needed after any change to it. Removes the members that cannot join the
 * others and the amounts that break the order or the floor. False if nothing is left. */
bool mx_family_load(mx_family *family, mx_family_node *node);

/* The slow paths of the two functions after them. */
void mx_family_gather(mx_family *family, int feature);
void mx_family_find_range(mx_family *family, int feature);

static inline const mx_slot_values *mx_family_values(mx_family *family, int feature) {
    if (family->features[feature].version != family->sets_version)
        mx_family_gather(family, feature);
    return &family->features[feature].at;
}

/* Of a feature that is never negative. For S_k it holds wherever group k is present. */
static inline mx_interval mx_family_range(mx_family *family, int feature) {
    if (family->features[feature].range_version != family->version)
        mx_family_find_range(family, feature);
    return family->features[feature].range;
}

static inline mx_interval mx_family_slot_range(mx_family *family, int slot, int feature) {
    const mx_slot_values *values = mx_family_values(family, feature);
    return (mx_interval){values->least[slot], values->most[slot]};
}

/* The moles of the solute, or of a slot's only member. */
mx_interval mx_family_moles(mx_family *family, int slot);

/* The least sum of lambda times cost over the cell, approximately. Sets the amounts that give it, and the
 * marginal cost. */
double mx_family_fill(const mx_cell *cell, const double *costs, double *lambda, double *price);

static inline double mx_family_value(const mx_family *family, const mx_family_point *point, int feature) {
    const double *values = mx_feature_values(family->members, feature);
    double sum = 0;
    for (int j = 0; j < family->slot_count; j++)
        sum += point->lambda[j] * values[point->members[j]];
    return sum;
}

/* Of a member of a slot, in a row. If it is not in the slot, that of the first. */
static inline int mx_family_place(const mx_family *family, int slot, int member) {
    int i = family->slots[slot].count - 1;
    while (i > 0 && family->slots[slot].members[i] != member)
        i--;
    return family->layout.starts[slot] + i;
}

static inline void mx_family_remove(const mx_family *family, mx_family_node *node, int slot, int member) {
    node->sets[(slot - 1) * family->words + member / 64] &= ~(UINT64_C(1) << member % 64);
}

#endif
