/* The text .sol file that a solver writes for a model from `mixenum gdp --export MODEL.nl`. */
#ifndef MX_VALIDATE_CLAIMS_AMPL_SOLUTION_H
#define MX_VALIDATE_CLAIMS_AMPL_SOLUTION_H

#include "core/base/error.h"
#include "validate/claims/claim.h"

/* The claim is a point, the solver's word that the model is infeasible, or an entry without a point.
 * MX_BAD_INPUT, naming the file, if it is malformed or fits no model of the study. */
mx_code mx_ampl_solution_read(const char *path, const char *label, const mx_study *study, mx_claim *claim,
                              mx_error *error);

#endif
