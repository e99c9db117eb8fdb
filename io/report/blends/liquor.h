/* Solutions of a study's solid in one subset, at any temperature. */
#ifndef MX_IO_REPORT_BLENDS_LIQUOR_H
#define MX_IO_REPORT_BLENDS_LIQUOR_H

#include "core/problem.h"

typedef struct mx_liquor mx_liquor;

/* The study and the record must outlive it. */
mx_liquor *mx_liquor_create(const mx_study *study, const mx_record *record);
void mx_liquor_free(mx_liquor *liquor);

/* Whether it fails the tangent-plane test. */
bool mx_liquor_splits(mx_liquor *liquor, const mx_liquor_state *state);

/* Sets the solute to saturation, or to NaN above the melting point. Returns whether that is one liquid. */
bool mx_liquor_saturate(mx_liquor *liquor, mx_liquor_state *state);

#endif
