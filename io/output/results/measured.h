/* A solid's measurements beside the model, and what a fit says of an answer. */
#ifndef MX_IO_OUTPUT_RESULTS_MEASURED_H
#define MX_IO_OUTPUT_RESULTS_MEASURED_H

#include "io/output/format/table.h"

/* A new table with a row for each measurement. */
mx_table *mx_measured_table(const mx_study *study, mx_output_format format);
/* "<" or ">"; NULL for a measurement that is no mere limit. */
const char *mx_measured_limit_sign(const mx_measurement *point);

/* The columns of a record's 90% interval, each after a comma, and their cells. There are none without a fit.
 */
const char *mx_fit_interval_columns(const mx_study *study, mx_output_format format);
void mx_fit_add_interval(mx_table *table, mx_output_format format, const mx_study *study,
                         const mx_record *record);

/* New JSON arrays of sentences, which are empty without a fit: what the solute was fitted to, and which
 * solvents that leaves out; a record's interval, and whether its maximum is likely. */
json_t *mx_fit_description(const mx_study *study);
json_t *mx_fit_sentences(const mx_study *study, const mx_record *record);

#endif
