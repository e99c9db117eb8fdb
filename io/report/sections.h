/* The parts of the page, in order. One with nothing to show writes nothing. */
#ifndef MX_IO_REPORT_SECTIONS_H
#define MX_IO_REPORT_SECTIONS_H

#include "io/report/blends/properties.h"
#include "io/report/drawing/plot.h"
#include "io/report/report.h"
#include "nlp/solvers/landscape.h"

enum { MX_RANKED_ROWS = 100 };

/* A ranking is of the distinct blends of all sizes. */

void mx_report_answer(const mx_overview *overview, const mx_distinct_ranking *ranking, FILE *out);
void mx_report_search_answer(const mx_study *study, const mx_search_answer *answer, FILE *out);
void mx_report_verdicts(const mx_report_claims *claims, FILE *out);
void mx_report_series(const mx_study *study, const mx_series *outcome, FILE *out);
void mx_report_series_blends(const mx_study *study, const mx_series *outcome, FILE *out);
void mx_report_bounds(const mx_study *study, const mx_search_answer *answer, FILE *out);
mx_code mx_report_rankings(const mx_overview *overview, const mx_distinct_ranking *ranking, FILE *out,
                           mx_error *error);
void mx_report_fit(const mx_study *study, FILE *out);
/* `whole` says that the study has no distinct blend beyond the ranking. */
void mx_report_trade_offs(const mx_study *study, const mx_distinct_ranking *ranking, bool whole, FILE *out);
/* A blend's dot in a plot against a property, with its name under the pointer. */
void mx_report_blend_dot(const mx_study *study, const mx_rated_blend *blend, double x, double y, FILE *out);
void mx_report_path(const mx_study *study, const mx_record *record, FILE *out);
/* Nothing unless the problem has stages. The record may be NULL. */
void mx_report_stages(const mx_study *study, const mx_record *record, FILE *out);
mx_code mx_report_pairs(const mx_overview *overview, FILE *out, mx_error *error);
/* A new sentence, after a space, on the constraints whose bits are set; empty if there are none. */
char *mx_report_exclusions(const mx_study *study, unsigned constraints);
/* Three cells of a figure's table: the plotted objective, whether it is unstable, and whether feasible. */
void mx_report_sample(mx_table *table, mx_sample sample);
/* The title begins the caption: "The best pair". */
void mx_report_curve(const mx_study *study, const mx_record *pair, const char *title, FILE *out);
void mx_report_ternary(const mx_study *study, const mx_record *triple, const char *title, FILE *out);
mx_code mx_report_spread(const mx_overview *overview, FILE *out, mx_error *error);
void mx_report_statuses(const mx_overview *overview, FILE *out);
void mx_report_timing(const mx_overview *overview, FILE *out);
void mx_report_scaling(const mx_timed_run *runs, int count, FILE *out);
/* The facts are NULL for a search. */
void mx_report_settings(const mx_study *study, const char *path, const mx_run_facts *facts, FILE *out);

#endif
