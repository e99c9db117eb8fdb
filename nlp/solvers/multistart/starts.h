/* Chooses the seeds of a survey that local solves start from. Each `next` function gives the next seed whose
 * basin could hold an objective below to_beat. */
#ifndef MX_NLP_SOLVERS_MULTISTART_STARTS_H
#define MX_NLP_SOLVERS_MULTISTART_STARTS_H

#include "nlp/solvers/multistart/survey.h"

typedef struct {
    int seed;     /* -1 if there are no more */
    bool at_edge; /* begin where the feasible region is thought to end, not at the seed */
} mx_start;

/* Those that no feasible neighbour on their face of the lattice beats, and a spread of those on the edge of
 * the feasible region. */
mx_start mx_starts_next_feasible(mx_survey *survey, double to_beat);

/* Those nearer to feasibility than their neighbours: a small feasible region may lie between nodes. */
mx_start mx_starts_next_infeasible(mx_survey *survey, double to_beat);

/* The point to start from. Gives the subproblem the cuts that rule out the seed or its better neighbours. */
void mx_starts_prepare(const mx_survey *survey, mx_start start, double *x);

#endif
