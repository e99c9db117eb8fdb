/* How far the rows of a fitted study can be trusted: their intervals, and whether a blend's maximum is real.
 */
#ifndef MX_NLP_SOLVERS_FORECAST_H
#define MX_NLP_SOLVERS_FORECAST_H

#include "core/problem.h"

/* A 90% interval. It is NaN without a fit. */
typedef struct {
    double low, high;
} mx_forecast;

/* Of the mole fraction of a saturated solution in a point's blend. It ends at 1 at most. */
mx_forecast mx_forecast_point(const mx_study *study, const mx_measurement *point, double mole_fraction);

/* Of the solubility in the problem's `saturated` stream, in the objective's unit if that is the solubility.
 */
mx_forecast mx_forecast_record(const mx_study *study, const mx_record *record);

/* Of the maxima predicted for solutes that were not trained on, only those above this gain were mostly real.
 */
#define MX_LIKELY_GAIN 2.0

typedef struct {
    double gain;    /* the objective over that of the best pure solvent of the blend; NaN if there is none */
    int best_alone; /* that solvent, among the study's */
    bool alone_is_measured;
    /* The blend to measure: the middle of a pair, or else the record's own. All 0 if that was measured. */
    double to_measure[MX_MAX_SIZE];
} mx_blend_maximum;

/* For an optimal record of a fitted study that maximises the solubility. */
mx_blend_maximum mx_forecast_maximum(const mx_study *study, const mx_record *record);

#endif
