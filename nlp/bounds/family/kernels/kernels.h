/* The family bound's loops over members, compiled from one source (loops.h) for each instruction set. None
 * fuses or reorders an operation, so all give the same bits. */
#ifndef MX_NLP_BOUNDS_FAMILY_KERNELS_KERNELS_H
#define MX_NLP_BOUNDS_FAMILY_KERNELS_KERNELS_H

#include "nlp/bounds/arithmetic/cell.h"

enum {
    MX_FAMILY_LANES = 4, /* of the widest vector */
    MX_PADDED_SLOTS = (MX_CELL_CAPACITY + MX_FAMILY_LANES - 1) / MX_FAMILY_LANES * MX_FAMILY_LANES,
};

/* A row's lines are `length` slopes, then as many constants. Each slot has the places from its start to the
 * next, and repeats its last member to fill whole vectors. */
typedef struct {
    const mx_cell *cell;
    int starts[MX_CELL_CAPACITY + 1], length;
} mx_row_layout;

static inline double mx_line_value(const mx_row_layout *layout, const double *lines, int place,
                                   double lambda) {
    return lines[layout->length + place] + lines[place] * lambda;
}

/* A feature of each slot's members, in their order. Those for which it is NaN are left out of the extremes.
 */
typedef struct {
    const double *values[MX_CELL_CAPACITY];
    double least[MX_PADDED_SLOTS], most[MX_PADDED_SLOTS];
} mx_slot_values;

/* alpha - shear beta, for features that are never negative. */
typedef struct {
    const mx_slot_values *alpha, *beta;
    double shear;

    /* Out: its extremes in each slot, its range over the family, and the most of alpha + |shear| beta. */
    double least[MX_PADDED_SLOTS], most[MX_PADDED_SLOTS];
    mx_interval range;
    double largest;
} mx_sheared;

/* With e = alpha - shear beta - price for a member of slot j, its line gains
 * constant + linear e lambda - weight e^2 (lambda's square, raised to its secant over the side). */
typedef struct {
    double price, constant[MX_CELL_CAPACITY], linear[MX_CELL_CAPACITY], weight[MX_CELL_CAPACITY];
} mx_credit;

/* A row is at least constant + sum_j slopes_j lambda_j, whichever members the slots hold. */
typedef struct {
    int places[MX_CELL_CAPACITY][2];  /* of the cheapest line at each end of a side, */
    double ends[MX_CELL_CAPACITY][2]; /* and its value */
    double slopes[MX_CELL_CAPACITY], constant;
} mx_slot_chords;

typedef struct {
    int width; /* of a vector: a power of 2 */

    /* Copies the members' values, and returns their extremes. */
    mx_interval (*gather)(const double *all, int length, const int *members, double *values);
    /* Over the cell, of a feature that is never negative. */
    mx_interval (*range)(const mx_cell *cell, const mx_slot_values *feature);
    void (*shear)(const mx_row_layout *layout, mx_sheared *sheared);

    /* Adds to each line's slope that of its slot, and a weighted sum of its member's features. */
    void (*add_features)(const mx_row_layout *layout, const double *slopes, int count, const double *weights,
                         const mx_slot_values *const *features, double *lines);
    void (*add_credit)(const mx_row_layout *layout, const mx_sheared *sheared, const mx_credit *credit,
                       double *lines);
    /* Whether the lines are numbers, and so small that sums of rows cannot overflow. */
    bool (*is_moderate)(const mx_row_layout *layout, const double *lines);

    void (*sum_rows)(const mx_row_layout *layout, int count, const double *weights, const double *const *rows,
                     double *sum);
    void (*find_chords)(const mx_row_layout *layout, const double *lines, mx_slot_chords *chords);
} mx_family_kernels;

/* Those that go with mx_kernels_choose. */
const mx_family_kernels *mx_family_kernels_choose(void);

#endif
