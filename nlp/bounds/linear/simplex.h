/* A dense simplex method in plain floating point, for variables in [-1, 1] and rows with two limits. It only
 * proposes multipliers: no bound rests on it. Its answers are the same on every processor. */
#ifndef MX_NLP_BOUNDS_LINEAR_SIMPLEX_H
#define MX_NLP_BOUNDS_LINEAR_SIMPLEX_H

#include "nlp/bounds/arithmetic/affine.h"

typedef struct mx_simplex mx_simplex;

/* Of the rows as scaled. A positive weight goes with a row's lower limit. */
typedef struct {
    int count;
    int row[MX_BOX_MAX_VARIABLES + 1];
    double weight[MX_BOX_MAX_VARIABLES + 1];
} mx_multipliers;

mx_simplex *mx_simplex_create(int row_capacity);
void mx_simplex_free(mx_simplex *simplex);

/* Drops all rows, and goes to the corner where the guide, a cost for each variable, is least. */
void mx_simplex_reset(mx_simplex *simplex, int count, const double *guide);
/* lower <= slope . xi <= upper, all times a scale that brings the row within [-1, 1]. */
void mx_simplex_add_row(mx_simplex *simplex, const double *slope, double lower, double upper, double scale);

/* After the last row. False if there seems to be no point; the ray then shows why. */
bool mx_simplex_find_vertex(mx_simplex *simplex, mx_multipliers *ray);
/* From that vertex or a later one. False, short of the minimum, once cost . xi has fallen below `enough`. */
bool mx_simplex_minimise(mx_simplex *simplex, const double *cost, double enough, mx_multipliers *multipliers);

/* Follows each of those calls. */
const double *mx_simplex_vertex(const mx_simplex *simplex);

#endif
