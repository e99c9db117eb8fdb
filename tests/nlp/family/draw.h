/* Random nodes of the family bound, each around a point whose amounts sum to exactly 1. */
#ifndef MX_TESTS_NLP_FAMILY_DRAW_H
#define MX_TESTS_NLP_FAMILY_DRAW_H

#include "nlp/bounds/family/node.h"
#include "tests/nlp/bounds/exact.h"

typedef struct {
    mx_members members;
    mx_family family;
    mx_family_node *node;
    double *lines; /* room for a row */

    mx_family_point point;
    mx_record subset; /* the point's solvents, in the order of the slots */
    double width;     /* of the cell */
    bool has_sets;
} mx_drawn_family;

/* The study must allow five solvents. */
mx_drawn_family *mx_drawn_family_create(const mx_study *study, mx_basis basis);
void mx_drawn_family_free(mx_drawn_family *at);

/* Draws and loads a node. The point has its parameters, and is often on the node's faces. */
void mx_draw_node(mx_random *random, double level, mx_drawn_family *at);
/* Gives the node a new cell, around the point's amounts as they are. */
void mx_draw_cell(mx_random *random, mx_drawn_family *at);
/* Fills the lines at random, so that the point meets their row with next to nothing to spare. */
void mx_draw_row(mx_random *random, mx_drawn_family *at, double *lines);

/* At the point. */
void mx_exact_feature(const mx_drawn_family *at, int feature, mpfr_t value);
void mx_exact_row(const mx_drawn_family *at, const double *lines, mpfr_t value);

void mx_assert_node_holds_point(const mx_drawn_family *at);

#endif
