/* One subset's answer in full, as `mixenum solve` prints it. */
#ifndef MX_IO_OUTPUT_RESULTS_DETAIL_H
#define MX_IO_OUTPUT_RESULTS_DETAIL_H

#include "io/output/format/table.h"
#include "nlp/solvers/solver.h"

/* The record, which the method gave, may have any status. The solver is one of the same study. */
void mx_detail_print(const mx_study *study, mx_solver *solver, mx_method method, const mx_record *record,
                     mx_output_format format, FILE *stream);

#endif
