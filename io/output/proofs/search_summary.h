/* The answer of a search, in words and as tables. */
#ifndef MX_IO_OUTPUT_PROOFS_SEARCH_SUMMARY_H
#define MX_IO_OUTPUT_PROOFS_SEARCH_SUMMARY_H

#include "enumerate/search/answer.h"
#include "io/output/format/table.h"

/* New strings, which hold users' text: one sentence on what is proved, and lines on how and with what left
 * out. */
char *mx_search_verdict(const mx_study *study, const mx_search_answer *answer);
char *mx_search_notes(const mx_study *study, const mx_search_answer *answer);

/* A new string for one line of progress. */
char *mx_search_progress(const mx_study *study, const mx_search_answer *answer);

/* The fields that hold one value or list, but for the marks; and a new object with all fields. */
extern const char mx_search_columns[];
void mx_search_add_cells(mx_table *table, const mx_study *study, const mx_search_answer *answer);
json_t *mx_search_json(const mx_study *study, const mx_search_answer *answer);

/* On stdout. The first takes the text. */
void mx_search_print_lines(char *text);
void mx_search_print(const mx_study *study, const mx_search_answer *answer, mx_output_format format);

#endif
