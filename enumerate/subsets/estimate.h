/* How long a study will take, from a small seeded sample of its subsets. */
#ifndef MX_ENUMERATE_SUBSETS_ESTIMATE_H
#define MX_ENUMERATE_SUBSETS_ESTIMATE_H

#include "enumerate/subsets/census.h"
#include "nlp/solvers/solver.h"

/* Core seconds to solve every subset of a size. The sample takes about `budget` seconds. */
double mx_estimate_seconds(mx_solver *solver, const mx_study *study, const mx_census *census,
                           mx_method method, int size, double budget);

#endif
