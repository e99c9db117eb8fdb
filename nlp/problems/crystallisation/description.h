/* The parts of the crystallisation problem, which statement.h states. */
#ifndef MX_NLP_PROBLEMS_CRYSTALLISATION_DESCRIPTION_H
#define MX_NLP_PROBLEMS_CRYSTALLISATION_DESCRIPTION_H

#include "nlp/problems/crystallisation/statement.h"

extern const mx_problem mx_crystallisation;
extern const struct mx_problem_nlp mx_crystallisation_nlp, mx_crystallisation_thin_nlp;
extern const struct mx_prover mx_crystallisation_prover;
extern const struct mx_family_prover mx_crystallisation_families;
extern const struct mx_gdp_problem mx_crystallisation_minlp;

/* With the claims and the words that the study's keys call for. */
const struct mx_gdp_problem *mx_crystallisation_minlp_for(const mx_study *study);

#endif
