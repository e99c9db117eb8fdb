/* The parts of the page, in order. One with nothing to show writes nothing. */
#ifndef MX_IO_REPORT_SECTIONS_H
#define MX_IO_REPORT_SECTIONS_H

#include "io/report/plot.h"
#include "io/report/report.h"

void mx_report_answer(const mx_overview *overview, FILE *out);
mx_code mx_report_rankings(const mx_overview *overview, FILE *out, mx_error *error);
void mx_report_verdicts(const mx_report *report, FILE *out);
mx_code mx_report_pairs(const mx_overview *overview, FILE *out, mx_error *error);
void mx_report_curve(const mx_study *study, const mx_record *pair, FILE *out);
void mx_report_ternary(const mx_study *study, const mx_record *triple, FILE *out);
mx_code mx_report_spread(const mx_overview *overview, FILE *out, mx_error *error);
void mx_report_statuses(const mx_overview *overview, FILE *out);
void mx_report_timing(const mx_overview *overview, FILE *out);
void mx_report_scaling(const mx_timed_run *runs, int count, FILE *out);
void mx_report_settings(const mx_overview *overview, FILE *out);

#endif
