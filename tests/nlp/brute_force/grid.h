/* Compositions that cover a simplex, faces and corners included, and crowd towards its faces. */
#ifndef MX_TESTS_NLP_BRUTE_FORCE_GRID_H
#define MX_TESTS_NLP_BRUTE_FORCE_GRID_H

typedef struct {
    int dimension, count;
    double *points; /* count rows of dimension fractions, in no order; release with free() */
} mx_brute_grid;

/* The finest lattice within the budget of points. Where that is coarse, random points fill the budget. */
mx_brute_grid mx_brute_grid_create(int dimension, int budget);

/* The index of the largest fraction. */
int mx_brute_dominant(int count, const double *fractions);

#endif
