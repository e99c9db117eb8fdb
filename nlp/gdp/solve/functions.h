/* A model's rows and their derivatives, which the AMPL Solver Library reads from the exported .nl text. */
#ifndef MX_NLP_GDP_SOLVE_FUNCTIONS_H
#define MX_NLP_GDP_SOLVE_FUNCTIONS_H

#include "nlp/gdp/model.h"

/* Rows and columns are the program's: nonlinear rows come first and binaries last. */
typedef struct {
    struct ASL *library;
    int column_count, binary_count, row_count, nonlinear_row_count;
    double *lower, *upper, *row_lower, *row_upper;
    double *cost; /* the model's, by column */

    /* Row i's Jacobian entries run from row_starts[i] to before row_starts[i + 1]. */
    int *row_starts, *entry_columns;
    double *entries; /* always those of the linear rows */
    double *values;  /* of the nonlinear rows */

    int hessian_count; /* in one triangle */
    int *hessian_rows, *hessian_columns;
    double *hessian;
} mx_gdp_functions;

/* The library reads files only, so the text passes through one in TMPDIR, which is removed at once. */
mx_code mx_gdp_functions_create(const mx_gdp_model *model, mx_gdp_functions **functions, mx_error *error);
void mx_gdp_functions_free(mx_gdp_functions *functions);

/* These update the arrays above, and are false where a row is undefined. There is a multiplier for each row.
 */
bool mx_gdp_functions_evaluate(mx_gdp_functions *functions, double *point, bool with_gradients);
bool mx_gdp_functions_hessian(mx_gdp_functions *functions, double *point, double *multipliers);

/* Of any row, after mx_gdp_functions_evaluate at the same point. */
double mx_gdp_functions_row(const mx_gdp_functions *functions, int row, const double *point);

/* The furthest that a row or variable is outside its bounds; infinite where a row is undefined. */
double mx_gdp_functions_violation(mx_gdp_functions *functions, double *point);

#endif
