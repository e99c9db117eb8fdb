/* Which of its problem's limits an infeasible subset misses, and by how much. */
#ifndef MX_IO_OUTPUT_RESULTS_SHORTFALL_H
#define MX_IO_OUTPUT_RESULTS_SHORTFALL_H

#include "core/record.h"

/* Appends a sentence for each, after a space. There is none if lifting every limit does not help. */
void mx_shortfall_explain(const mx_study *study, const mx_record *subset, char **text);

#endif
