/* The text .sol file that a solver writes for a model from `mixenum gdp --export MODEL.nl`. */
#ifndef MX_VALIDATE_AMPL_SOLUTION_H
#define MX_VALIDATE_AMPL_SOLUTION_H

#include "nlp/gdp/gdp.h"

/* MX_BAD_INPUT, naming the file, if it is malformed, holds no point, or fits no model of the study. */
mx_code mx_ampl_solution_read(const char *path, const mx_study *study, mx_gdp_decoded *decoded,
                              mx_error *error);

#endif
