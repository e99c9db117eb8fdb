/* The parts of one stage's search that a column's shares. */
#ifndef MX_NLP_PROBLEMS_EXTRACTION_SUBPROBLEM_H
#define MX_NLP_PROBLEMS_EXTRACTION_SUBPROBLEM_H

#include "nlp/solvers/subproblem.h"

bool mx_extraction_prepare(mx_subproblem *subproblem);
void mx_extraction_to_record(const mx_subproblem *subproblem, const double *x, mx_record *record);
void mx_extraction_from_record(const mx_subproblem *subproblem, const mx_record *record, double *x);
/* min_fraction and min_mixer_fraction. */
void mx_extraction_recheck_flows(const mx_subproblem *subproblem, const mx_record *record,
                                 mx_violation *violation);
void mx_extraction_relax(mx_study *study, bool wholly);

#endif
