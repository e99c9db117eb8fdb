/* Files of claims: a CSV with the columns label,min_size,max_size,solvents,objective,blend, or the .sol file
 * that a solver wrote for an exported model. */
#ifndef MX_VALIDATE_CLAIMS_CLAIMS_H
#define MX_VALIDATE_CLAIMS_CLAIMS_H

#include <stdio.h>

#include "core/base/error.h"
#include "nlp/gdp/gdp.h"
#include "validate/claims/claim.h"

enum { MX_MAX_CLAIMS = 10000 }; /* in a file */

/* Of a .sol file for a model from `mixenum gdp --export`. The claim is a point, the solver's word that the
 * model is infeasible, or an entry without a point. MX_BAD_INPUT, naming the file, if it is malformed or fits
 * no model of the study. */
mx_code mx_ampl_solution_read(const char *path, const char *label, const mx_study *study, mx_claim *claim,
                              mx_error *error);

/* Adds the file's claims, of which there must be one or more, to the list. Warnings may be NULL. */
mx_code mx_claims_read(const char *path, const mx_study *study, mx_claims *claims, FILE *warnings,
                       mx_error *error);

/* Fills an empty list from all the files, and reports every bad one. On failure the list is empty, unless
 * there is something to judge and the bad files are all .sol files: each of those then stands in it as
 * unreadable. */
mx_code mx_claims_read_batch(char *const *paths, int count, const mx_study *study, mx_claims *claims,
                             FILE *warnings, mx_error *error);

/* Adds the answer of each formulation: the restricted ones, big-M and hull. Progress goes to stderr. */
mx_code mx_claims_solve(const mx_study *study, mx_gdp_products products, double time_limit, mx_claims *claims,
                        mx_error *error);

/* Writes the header and `count` claims, which may be none, as CSV with every digit. */
void mx_claims_write(const mx_study *study, const mx_claim *claims, int count, FILE *stream);

#endif
