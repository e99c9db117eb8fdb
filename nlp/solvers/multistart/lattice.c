#include "nlp/solvers/multistart/lattice.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/dense.h"
#include "core/base/memory.h"
#include "nlp/solvers/multistart/tuning.h"

typedef int position[MX_MAX_SIZE];

bool mx_lattice_advance(int size, int *steps) {
    int first = 0;
    while (first < size - 1 && steps[first] == 0)
        first++;
    if (first == size - 1)
        return false;
    int rest = steps[first] - 1;
    steps[first] = 0;
    steps[0] = rest;
    steps[first + 1]++;
    return true;
}

static bool adjacent(int size, const int *a, const int *b) {
    int distance = 0;
    for (int i = 0; i < size; i++)
        distance += abs(a[i] - b[i]);
    return distance == 2;
}

static bool leaves_face(int size, const int *from, const int *to) {
    for (int i = 0; i < size; i++)
        if (from[i] == 0 && to[i] > 0)
            return true;
    return false;
}

/* The nearest and farthest by number on each side, which lie along two lines through the node. */
static void choose_cross(mx_lattice_node *node) {
    const short *offsets = node->offsets + 1;
    int before = 0;
    while (before < node->face_count && offsets[before] < 0)
        before++;
    const int places[] = {before - 1, before, 0, node->face_count - 1};
    for (int i = 0; i < 4; i++)
        node->cross[i] = (short)(places[i] >= 0 && places[i] < node->face_count ? offsets[places[i]] : 0);
}

void mx_lattice_create(int size, int divisions, mx_lattice *lattice) {
    position *positions = mx_allocate(MX_MAX_NODES, sizeof *positions), at = {divisions};
    int count = 0;
    do
        memcpy(positions[count++], at, sizeof at);
    while (count < MX_MAX_NODES && mx_lattice_advance(size, at));
    *lattice = (mx_lattice){count, mx_allocate((size_t)count, sizeof *lattice->nodes)};
    for (int k = 0; k < count; k++) {
        mx_lattice_node *node = &lattice->nodes[k];
        double sum = 0;
        for (int i = 0; i < size; i++)
            sum += node->weights[i] = divisions ? pow(positions[k][i], MX_LATTICE_GRADING) : 1;
        for (int i = 0; i < size; i++)
            node->weights[i] /= sum;
        for (int off_face = 0; off_face < 2; off_face++) {
            node->face_count = node->neighbour_count;
            for (int other = 0; other < count; other++)
                if (adjacent(size, positions[k], positions[other]) &&
                    leaves_face(size, positions[k], positions[other]) == off_face)
                    node->offsets[++node->neighbour_count] = (short)(other - k);
        }
        node->offsets[0] = (short)count;
        node->offsets[node->neighbour_count + 1] = (short)-count;
        choose_cross(node);
    }
    free(positions);
}

void mx_lattice_free(mx_lattice *lattice) {
    free(lattice->nodes);
}

/* Shares out what the lower bounds leave, by weight and room, until no upper bound is passed. */
static void fill_to_bounds(int size, const mx_lattice_node *node, const double *upper, double spare,
                           double *blend) {
    double shares[MX_MAX_SIZE];
    for (int i = 0; i < size; i++)
        shares[i] = (node->weights[i] + 1e-9) * mx_min(upper[i] - blend[i], spare);
    for (int round = 0; round < size && spare > 1e-15; round++) {
        double total = 0, excess = 0;
        for (int i = 0; i < size; i++)
            total += shares[i];
        for (int i = 0; i < size && total > 0; i++) {
            blend[i] += spare * shares[i] / total;
            if (blend[i] > upper[i]) {
                excess += blend[i] - upper[i];
                blend[i] = upper[i];
                shares[i] = 0;
            }
        }
        spare = excess;
    }
}

void mx_lattice_place(int size, const mx_lattice_node *node, const double *lower, const double *upper,
                      double *blend) {
    double spare = 1;
    bool capped = false;
    for (int i = 0; i < size; i++) {
        spare -= blend[i] = lower[i];
        capped |= upper[i] < 1;
    }
    if (capped)
        fill_to_bounds(size, node, upper, spare, blend);
    for (int i = 0; !capped && i < size; i++)
        blend[i] += spare * node->weights[i];
}
