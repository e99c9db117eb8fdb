#include "tests/nlp/brute_force/grid.h"

#include <math.h>
#include <string.h>

#include "core/base/memory.h"
#include "tests/nlp/brute_force/mixture.h"
#include "tests/support/random.h"

enum { COARSE_LEVEL = 12 };

int mx_brute_dominant(int count, const double *fractions) {
    int largest = 0;
    for (int i = 1; i < count; i++)
        if (fractions[i] > fractions[largest])
            largest = i;
    return largest;
}

static double lattice_size(int dimension, int level) {
    double size = 1;
    for (int i = 1; i < dimension; i++)
        size = size * (level + i) / i;
    return size;
}

static void append(mx_brute_grid *grid, const double *amounts) {
    double *point = &grid->points[grid->count++ * grid->dimension];
    memcpy(point, amounts, (size_t)grid->dimension * sizeof *point);
    mx_brute_normalize(grid->dimension, point);
}

/* Every way to share out the steps left. Squaring a share is what grades the lattice. */
static void append_lattice(mx_brute_grid *grid, double *amounts, int position, int left) {
    bool last = position == grid->dimension - 1;
    for (int steps = last ? left : 0; steps <= left; steps++) {
        amounts[position] = (double)steps * steps;
        if (last)
            append(grid, amounts);
        else
            append_lattice(grid, amounts, position + 1, left - steps);
    }
}

static void append_random(mx_brute_grid *grid, mx_random *random) {
    double amounts[MX_MAX_COMPONENTS];
    double present = mx_random_between(random, 0.2, 1.2), depth = mx_random_between(random, 1, 7);
    int certain = mx_random_below(random, grid->dimension);
    for (int i = 0; i < grid->dimension; i++) {
        double amount = exp(mx_random_between(random, -depth, 0));
        amounts[i] = i == certain || mx_random_between(random, 0, 1) < present ? amount : 0;
    }
    append(grid, amounts);
}

static void shuffle(mx_brute_grid *grid, mx_random *random) {
    for (int row = grid->count - 1; row > 0; row--) {
        double *a = &grid->points[row * grid->dimension];
        double *b = &grid->points[mx_random_below(random, row + 1) * grid->dimension];
        for (int i = 0; i < grid->dimension; i++) {
            double kept = a[i];
            a[i] = b[i];
            b[i] = kept;
        }
    }
}

mx_brute_grid mx_brute_grid_create(int dimension, int budget) {
    mx_brute_grid grid = {.dimension = dimension};
    grid.points = mx_allocate((size_t)(budget + dimension) * (size_t)dimension, sizeof(double));
    int level = 1;
    while (dimension > 1 &&
           lattice_size(dimension, level + 1) <= (level < COARSE_LEVEL ? budget / 2 : budget))
        level++;
    double amounts[MX_MAX_COMPONENTS];
    append_lattice(&grid, amounts, 0, level);

    mx_random random = {1};
    while (dimension > 1 && level < COARSE_LEVEL && grid.count < budget)
        append_random(&grid, &random);
    shuffle(&grid, &random);
    return grid;
}
