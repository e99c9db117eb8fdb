/* The problems that a study may name. */
#ifndef MX_NLP_PROBLEMS_REGISTRY_H
#define MX_NLP_PROBLEMS_REGISTRY_H

#include "core/problem.h"

enum { MX_MAX_PROBLEMS = 8 };

/* Ended by NULL. */
extern const mx_problem *const mx_problems[MX_MAX_PROBLEMS + 1];

/* Their names in the same order, ended by NULL. */
const char *const *mx_problem_names(void);

#endif
