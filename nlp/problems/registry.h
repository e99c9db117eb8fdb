/* The problems that a study may name. */
#ifndef MX_NLP_PROBLEMS_REGISTRY_H
#define MX_NLP_PROBLEMS_REGISTRY_H

#include "core/problem.h"

enum { MX_MAX_PROBLEMS = 8 };

/* Ended by NULL. */
extern const mx_problem *const mx_problems[MX_MAX_PROBLEMS + 1];

/* The one whose rows are a single saturated solution, with its mole fraction as the objective. */
extern const mx_problem *const mx_problem_of_saturation;

/* Their names in the same order, ended by NULL. */
const char *const *mx_problem_names(void);

#endif
