/* The extraction problem, and its parts. */
#ifndef MX_NLP_PROBLEMS_EXTRACTION_DESCRIPTION_H
#define MX_NLP_PROBLEMS_EXTRACTION_DESCRIPTION_H

#include "nlp/problems/extraction/statement.h"

extern const mx_problem mx_extraction;
extern const struct mx_problem_nlp mx_extraction_nlp, mx_one_stage_nlp, mx_extractor_nlp;
extern const mx_staging mx_extraction_staging;
extern const struct mx_prover mx_extraction_prover;
extern const struct mx_gdp_problem mx_extraction_minlp;
extern const struct mx_mark *const mx_extraction_marks[];

#endif
