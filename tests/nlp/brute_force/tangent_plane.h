/* The tangent-plane test by a table of Gibbs energies over all compositions, then by local descents. */
#ifndef MX_TESTS_NLP_BRUTE_FORCE_TANGENT_PLANE_H
#define MX_TESTS_NLP_BRUTE_FORCE_TANGENT_PLANE_H

#include "tests/nlp/brute_force/grid.h"
#include "tests/nlp/brute_force/mixture.h"

typedef struct {
    double y[MX_MAX_COMPONENTS];
    double energy; /* sum of y ln a(y) */
} mx_brute_trial;

typedef struct {
    mx_brute_mixture mixture;
    mx_brute_grid grid;
    double *energies;       /* of the grid's points */
    mx_brute_trial witness; /* the last phase that undercut a plane: it often undercuts the next too */
} mx_brute_liquid;

/* The mixture must be set. */
void mx_brute_liquid_tabulate(mx_brute_liquid *liquid);
void mx_brute_liquid_tabulate_with(mx_brute_liquid *liquid, int points);
void mx_brute_liquid_free(mx_brute_liquid *liquid);

/* The table's point that lies lowest against the tangent plane at x, or NULL if none lies below it. */
const double *mx_brute_table_undercut(const mx_brute_liquid *liquid, const double *x);

/* The lowest tangent-plane distance found from x, at most 0; the search ends at any value below `enough`.
 * Descents start from the table, from each pure compound, beside x, and from `random_starts` other points. */
double mx_brute_distance(mx_brute_liquid *liquid, const double *x, double enough, int random_starts);

#endif
