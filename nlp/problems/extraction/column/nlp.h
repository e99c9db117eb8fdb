/* A column as an NLP whose only variables are the solvents' flows, per unit of feed: the stages are solved
 * inside each evaluation. */
#ifndef MX_NLP_PROBLEMS_EXTRACTION_COLUMN_NLP_H
#define MX_NLP_PROBLEMS_EXTRACTION_COLUMN_NLP_H

#include "nlp/problems/extraction/column/workspace.h"

/* The rows are the study's limits; the flows that leave, by phase; the least of each that passes between
 * stages; each stage's carrier gap; and then those of every problem. */
static inline int mx_extractor_own_rows(const mx_extractor_workspace *work) {
    return work->limit_count + 2 * MX_PHASE_COUNT + work->column.stage_count;
}

/* The objective and those own rows. Their derivatives are as the slopes': by the logarithm of each flow, and
 * then along the Newton correction. */
void mx_extractor_measure(const mx_subproblem *subproblem, const mx_cascade *cascade,
                          const mx_cascade_slopes *slopes, mx_nlp_values *values);

void mx_extractor_define(mx_subproblem *subproblem, const double *start, mx_nlp *nlp);

#endif
