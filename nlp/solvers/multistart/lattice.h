/* The blends that a scan visits: a simplex lattice, graded towards the faces, where optima crowd. */
#ifndef MX_NLP_SOLVERS_MULTISTART_LATTICE_H
#define MX_NLP_SOLVERS_MULTISTART_LATTICE_H

#include "core/study.h"

enum { MX_MAX_NODES = 800, MX_MAX_NEIGHBOURS = MX_MAX_SIZE * (MX_MAX_SIZE - 1) };

typedef struct {
    double weights[MX_MAX_SIZE]; /* sum to 1 */
    int neighbour_count;
    int face_count; /* the first so many neighbours use no solvent that this node leaves out */
    /* The neighbours' numbers less its own, from offsets[1]. Before and after them are the lattice's count
     * and its negative, which lead to the same node in the layers beside. */
    short offsets[MX_MAX_NEIGHBOURS + 2];
    short cross[4]; /* the offsets of a few on its face, on opposite sides of it; 0 where there are none */
} mx_lattice_node;

typedef struct {
    int count;
    mx_lattice_node *nodes;
} mx_lattice;

/* Each side has `divisions` steps, which must give at most MX_MAX_NODES nodes; 0 gives the centre alone. */
void mx_lattice_create(int size, int divisions, mx_lattice *lattice);
void mx_lattice_free(mx_lattice *lattice);

/* The next way to share out the steps, starting from all in the first. False after the last. */
bool mx_lattice_advance(int size, int *steps);

/* Maps a node onto the blends with lower <= blend <= upper, of which there must be one. */
void mx_lattice_place(int size, const mx_lattice_node *node, const double *lower, const double *upper,
                      double *blend);

#endif
