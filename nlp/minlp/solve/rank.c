#include "nlp/minlp/solve/rank.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

enum { LARGEST_MATRIX = 4000000 };
/* An entry that has cancelled to this share of what went into it is 0, whatever the model's scales. */
static const double CANCELLED = 1e-10;

typedef struct {
    int width, count;
    double *rows, *sizes;
    int *pivots;
} echelon;

/* Reduces the row after the last by those before it, and keeps it unless nothing is left. */
static bool extend(echelon *self) {
    double *row = self->rows + self->count * self->width;
    for (int j = 0; j < self->width; j++)
        self->sizes[j] = fabs(row[j]);
    for (int k = 0; k < self->count; k++) {
        const double *earlier = self->rows + k * self->width;
        double factor = row[self->pivots[k]] / earlier[self->pivots[k]];
        for (int j = 0; factor != 0 && j < self->width; j++) {
            self->sizes[j] += fabs(factor * earlier[j]);
            row[j] -= factor * earlier[j];
            row[j] = fabs(row[j]) > CANCELLED * self->sizes[j] ? row[j] : 0;
        }
    }
    int pivot = 0;
    for (int j = 0; j < self->width; j++)
        pivot = fabs(row[j]) > fabs(row[pivot]) ? j : pivot;
    if (row[pivot] == 0)
        return false;
    self->pivots[self->count++] = pivot;
    return true;
}

void mx_rank_find_dependent(const mx_derivatives *derivatives, bool *dependent) {
    const mx_system *system = derivatives->system;
    size_t width = (size_t)derivatives->column_count, equations = 0;
    for (int i = 0; i < system->row_count; i++)
        equations += system->rows[i].bounds.lower == system->rows[i].bounds.upper;
    if (width == 0 || equations * width > LARGEST_MATRIX)
        return;
    echelon self = {(int)width, 0, mx_allocate(equations * width, sizeof(double)),
                    mx_allocate(width, sizeof(double)), mx_allocate(equations, sizeof(int))};
    for (int linear = 1; linear >= 0; linear--)
        for (int i = 0; i < system->row_count; i++) {
            const mx_system_row *row = &system->rows[i];
            if (row->bounds.lower != row->bounds.upper ||
                mx_graph_is_linear(&system->graph, row->node) != linear)
                continue;
            mx_derivatives_add_gradient(derivatives, row->node, 1, self.rows + self.count * self.width);
            dependent[i] = !extend(&self);
        }
    free(self.rows);
    free(self.sizes);
    free(self.pivots);
}
