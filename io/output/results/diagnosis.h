/* Why a subset's answer is what it is. */
#ifndef MX_IO_OUTPUT_RESULTS_DIAGNOSIS_H
#define MX_IO_OUTPUT_RESULTS_DIAGNOSIS_H

#include "io/output/format/table.h"

/* A new table of the bounds that a record lies on: `constraint`, and the `solvent` and `limit` where
 * it has them. */
mx_table *mx_diagnosis_active_bounds(const mx_study *study, const mx_record *record);

/* A new sentence on why a record is not optimal. */
char *mx_diagnosis_reason(const mx_study *study, const mx_record *record);

/* A blend's lead over an objective is no synergy if a part of it would have such a lead too, but for a bound
 * or a limit. Then a new phrase such as "limits.price.max rules out acetone alone"; otherwise NULL. */
char *mx_diagnosis_false_gain(const mx_study *study, const mx_record *record, double beaten);

/* A new sentence on why subsets are infeasible, from a sample of them; NULL if none of those is. */
char *mx_diagnosis_causes(const mx_study *study);

#endif
