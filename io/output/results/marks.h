/* A row's marks (core/mark.h), in each form that is printed. Only an optimal record has any. */
#ifndef MX_IO_OUTPUT_RESULTS_MARKS_H
#define MX_IO_OUTPUT_RESULTS_MARKS_H

#include "io/output/format/table.h"

/* New JSON arrays of strings: the report's badges; a sentence on each mark; and the sentences on what is
 * doubtful about the whole study. */
json_t *mx_marks_badges(const mx_study *study, const mx_record *record);
json_t *mx_marks_sentences(const mx_study *study, const mx_record *record);
json_t *mx_marks_warnings(const mx_study *study);

/* A new cell: a list of names in JSON, the names with spaces between them in CSV, and words in a table. */
json_t *mx_marks_cell(const mx_study *study, const mx_record *record, mx_output_format format);

/* Adds words such as "unstable blend; oils out" to a text, between `before` and `after`, if there are any.
 * Returns whether there are. */
bool mx_marks_append(char **text, const mx_study *study, const mx_record *record, const char *before,
                     const char *after);

#endif
