/* The stages of an optimal record whose problem has them, with flows in kg/h. */
#ifndef MX_IO_OUTPUT_RESULTS_STAGE_TABLE_H
#define MX_IO_OUTPUT_RESULTS_STAGE_TABLE_H

#include "io/output/format/table.h"

/* The flows, and the mass fractions that an engineer follows. */
mx_table *mx_stage_table(const mx_study *study, const mx_record *record);

/* Every component of every liquid. Empty if the record is not optimal. */
json_t *mx_stages_json(const mx_study *study, const mx_record *record);

#endif
