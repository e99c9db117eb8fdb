/* Solutions of a study's solid in one subset, at any temperature, and the path of a batch through them. */
#ifndef MX_IO_REPORT_BLENDS_LIQUOR_H
#define MX_IO_REPORT_BLENDS_LIQUOR_H

#include "core/record.h"

typedef struct {
    double temperature;
    double solute;             /* its mole fraction */
    double blend[MX_MAX_SIZE]; /* solute-free; fractions may be 0 */
} mx_liquor_state;

typedef struct mx_liquor mx_liquor;

/* For an optimal record of a problem that has a `path`. Both must outlive it. */
mx_liquor *mx_liquor_create(const mx_study *study, const mx_record *record);
void mx_liquor_free(mx_liquor *liquor);

/* Whether it fails the tangent-plane test. */
bool mx_liquor_splits(mx_liquor *liquor, const mx_liquor_state *state);

/* Sets the solute to saturation, or to NaN above the melting point. Returns whether that is one liquid. */
bool mx_liquor_saturate(mx_liquor *liquor, mx_liquor_state *state);

/* The straight path: mole fractions and temperature change in proportion, from share 0 to share 1. */
mx_liquor_state mx_liquor_on_path(const mx_liquor *liquor, double share);

/* The shares at which the path is tested and drawn, closer together towards its ends. */
enum { MX_PATH_POINTS = 201 };
double mx_liquor_path_share(int point);

#endif
