/* A model as text for other solvers. The caller checks the stream for errors. */
#ifndef MX_NLP_GDP_ALGEBRA_EXPORT_H
#define MX_NLP_GDP_ALGEBRA_EXPORT_H

#include <stdio.h>

#include "nlp/gdp/model.h"

/* Each writes one file. The point gives the initial values. */
typedef void mx_gdp_writer(const mx_gdp_model *model, const double *point, FILE *stream);
mx_gdp_writer mx_gdp_write_nl, mx_gdp_write_columns, mx_gdp_write_rows, mx_gdp_write_gams;

/* Few digits that read back as the same double. Use the result within the same expression. */
typedef struct {
    char text[32];
} mx_gdp_digits;
mx_gdp_digits mx_gdp_spell(double number);

#endif
