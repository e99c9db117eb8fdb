/* Builds the MINLP that one formulation makes of a study, and translates between its points and records. */
#ifndef MX_NLP_GDP_MODEL_H
#define MX_NLP_GDP_MODEL_H

#include "nlp/gdp/structure.h"

/* The study must outlive the model. MX_BAD_INPUT if the variant's sizes leave it no subset. */
mx_code mx_gdp_model_create(const mx_study *study, mx_gdp_variant variant, mx_gdp_model **created,
                            mx_error *error);
void mx_gdp_model_free(mx_gdp_model *model);

/* A new point of zeros. */
double *mx_gdp_model_point(const mx_gdp_model *model);

/* A start for the binaries already in the point: a rough equilibrium at a blend of the first `size` slots. */
void mx_gdp_model_guess(const mx_gdp_model *model, int size, const double *blend, double *point);

/* A start within the bounds, with fractional binaries. Every slot holds the candidates in the given shares,
 * which sum to 1, or evenly if they are NULL. */
void mx_gdp_model_spread(const mx_gdp_model *model, const double *shares, double *point);

/* The study's objective at a point, whatever the scale of the program's. */
double mx_gdp_model_objective(const mx_gdp_model *model, const double *point);

/* The record that a point stands for, unchecked. False if its binaries are not those of a subset. */
bool mx_gdp_model_read(const mx_gdp_model *model, const double *point, mx_record *record);

#endif
