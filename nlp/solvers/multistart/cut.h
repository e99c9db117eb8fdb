/* Stability as a constraint. Any trial phase y gives a valid cut D(y) >= -MX_STABILITY_TOLERANCE on a liquid
 * x. Here y moves with x to a local minimum c of (D + tolerance) / |y - x|^2, so that the boundary c = 0 is
 * the binodal itself and Newton's method converges on it. Unlike the minimum of D, this one has a slope at a
 * plait point and lives on where the liquid is stable. The row is 1 - exp(-c), nearly linear in dilute
 * components. */
#ifndef MX_NLP_SOLVERS_MULTISTART_CUT_H
#define MX_NLP_SOLVERS_MULTISTART_CUT_H

#include "nlp/thermo/stability.h"

/* A liquid, and a phase that would split off from it. */
typedef struct {
    int host;  /* which of the problem's two liquids */
    int place; /* of a problem that has more: their stage, or point on a path; otherwise 0 */
    mx_vector x, y;
} mx_split;

typedef struct {
    mx_split origin, latest;
    bool merged; /* its phase ran into that of an earlier cut */

    /* At the last evaluation. */
    bool following; /* false if y stood still, for want of a minimum */
    mx_phase phase;
    double ratio, row;
    mx_vector gradient; /* of the row, by the liquid's amounts */
} mx_cut;

/* The plane's liquid has its Jacobian. The earlier_count cuts before this in its array are evaluated. */
void mx_cut_evaluate(const mx_plane *plane, mx_cut *cut, int earlier_count);

/* Adds weight times the row's Hessian by the liquid's amounts. */
void mx_cut_add_hessian(const mx_plane *plane, mx_cut *cut, double weight, mx_matrix hessian);

/* |y - x|^2 */
double mx_split_separation(int count, const double *x, const double *y);

#endif
