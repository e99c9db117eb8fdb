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

/* On stdout. */
void mx_search_print(const mx_study *study, const mx_search_answer *answer, mx_output_format format);

#endif
