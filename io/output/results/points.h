/* The solubility of a study's solid at the rows of a table. */
#ifndef MX_IO_OUTPUT_RESULTS_POINTS_H
#define MX_IO_OUTPUT_RESULTS_POINTS_H

#include "io/input/study/study.h"
#include "io/output/format/table.h"

/* A new table in the points' order. A row that the model cannot give is empty, and draws a warning. */
mx_table *mx_points_evaluate(const mx_study *study, const mx_points *points, mx_output_format format,
                             FILE *warnings);

#endif
