/* Solutions of a study's solid in one subset, at any temperature. */
#ifndef MX_IO_REPORT_BLENDS_LIQUOR_H
#define MX_IO_REPORT_BLENDS_LIQUOR_H

#include "core/problem.h"
#include "nlp/solvers/isotherm.h"

/* The caller sets the study and the record, and leaves the rest 0. */
typedef struct {
    const mx_study *study;
    const mx_record *record;
    double temperature; /* of the isotherm; 0 before the first */
    mx_isotherm isotherm;
    mx_mixture mixture;
} mx_liquor;

/* Whether it fails the tangent-plane test. */
bool mx_liquor_splits(mx_liquor *liquor, const mx_liquor_state *state);

/* Sets the solute to saturation, or to NaN above the melting point. Returns whether that is one liquid. */
bool mx_liquor_saturate(mx_liquor *liquor, mx_liquor_state *state);

#endif
