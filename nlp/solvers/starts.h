/* Chooses the seeds of a survey that local solves start from. Each function gives the next seed whose basin
 * could hold an objective below to_beat, or -1. */
#ifndef MX_NLP_SOLVERS_STARTS_H
#define MX_NLP_SOLVERS_STARTS_H

#include "nlp/solvers/survey.h"

/* Those that no feasible neighbour beats, and a spread of those on the edge of the feasible region. */
int mx_starts_next_feasible(mx_survey *survey, double to_beat);

/* Those that come nearer to feasibility than their neighbours: a small feasible region may lie between nodes.
 */
int mx_starts_next_infeasible(mx_survey *survey, double to_beat);

/* The point to start from. Gives the subproblem the cuts that rule out the seed or its better neighbours. */
void mx_starts_prepare(const mx_survey *survey, int seed, double *start);

#endif
