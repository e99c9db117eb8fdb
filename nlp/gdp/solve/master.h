/* The master problem: the model's linear rows, tangents to its nonlinear ones, and integer cuts. */
#ifndef MX_NLP_GDP_SOLVE_MASTER_H
#define MX_NLP_GDP_SOLVE_MASTER_H

#include "nlp/gdp/solve/subproblem.h"

typedef struct mx_gdp_master mx_gdp_master;

/* A brief master searches fewer nodes. */
mx_gdp_master *mx_gdp_master_create(mx_gdp_functions *functions, bool brief);
void mx_gdp_master_free(mx_gdp_master *master);

/* Adds the tangent of each nonlinear row that has a multiplier, relaxed to the inequality that its sign
 * gives, with a slack whose penalty is in proportion to its size. */
void mx_gdp_master_linearize(mx_gdp_master *master, const mx_gdp_solution *solution);
void mx_gdp_master_drop_tangents(mx_gdp_master *master);

/* Cuts off the values that the binaries have in this point. */
void mx_gdp_master_exclude(mx_gdp_master *master, const double *point);

/* Minimises a cost for each column, plus the penalties. Relaxed, its binaries are continuous. False if Cbc
 * has no solution within the seconds. */
bool mx_gdp_master_solve(const mx_gdp_master *master, bool relaxed, const double *cost, double seconds,
                         double *point);

#endif
