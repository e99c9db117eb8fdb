/* The answers of a search, in words and as tables. Each function takes a series' outcome. */
#ifndef MX_IO_OUTPUT_PROOFS_SERIES_SUMMARY_H
#define MX_IO_OUTPUT_PROOFS_SERIES_SUMMARY_H

#include "enumerate/search/series.h"
#include "io/output/format/table.h"

/* New strings, which hold users' text: "Shortlist" or "Trade-off against price (EUR/kg)"; and lines on what
 * the answers are, what is proved of them, and why they end. */
char *mx_series_title(const mx_study *study, const mx_series *outcome);
char *mx_series_notes(const mx_study *study, const mx_series *outcome);

/* New tables for people, with a row for each answer: what is proved of it, and its blend as in a ranking. */
mx_table *mx_series_table(const mx_study *study, const mx_series *outcome);
mx_table *mx_series_blends(const mx_study *study, const mx_series *outcome);

/* A new string for one line of progress. This one takes the series itself. */
char *mx_series_progress(const mx_study *study, const mx_series *series);

/* On stdout. A single search is printed as by mx_search_print. */
void mx_series_print(const mx_study *study, const mx_series *outcome, mx_output_format format);

#endif
