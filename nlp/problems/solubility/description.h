/* The blend that dissolves the most, or the least, of a solid. */
#ifndef MX_NLP_PROBLEMS_SOLUBILITY_DESCRIPTION_H
#define MX_NLP_PROBLEMS_SOLUBILITY_DESCRIPTION_H

#include "core/problem.h"

extern const mx_problem mx_solubility;
extern const struct mx_problem_nlp mx_solubility_nlp;
extern const struct mx_prover mx_solubility_prover;
extern const struct mx_gdp_problem mx_solubility_minlp;

/* Its liquids and streams. */
enum { MX_BLEND, MX_SOLUTION };

#endif
