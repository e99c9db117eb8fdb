/* What `mixenum gdp` prints. CSV is one row, and JSON one object with the same keys. */
#ifndef MX_IO_OUTPUT_GDP_ANSWER_H
#define MX_IO_OUTPUT_GDP_ANSWER_H

#include "io/output/format/table.h"
#include "nlp/gdp/structure.h"

void mx_gdp_print_answer(const mx_study *study, mx_gdp_variant variant, const mx_gdp_answer *answer,
                         mx_output_format format, FILE *stream);

void mx_gdp_print_export(const char *path, const mx_gdp_model *model, mx_output_format format, FILE *stream);

#endif
