#include "nlp/solvers/forecast.h"

#include <stdlib.h>
#include <string.h>

#include "chemistry/fitted/evidence.h"
#include "core/base/memory.h"
#include "nlp/solvers/measurement.h"

#define LEAST_GAIN 1.01 /* below this a blend only matches its best solvent */
#define NEAR_BLEND 0.1  /* in each mole fraction */

static mx_forecast around(const mx_study *study, mx_fit_point *point) {
    if (!study->solid.fit || !(point->mole_fraction > 0))
        return (mx_forecast){NAN, NAN};
    double factor = exp(mx_fit_half_width(study, point));
    return (mx_forecast){point->mole_fraction / factor, fmin(point->mole_fraction * factor, 1)};
}

mx_forecast mx_forecast_point(const mx_study *study, const mx_measurement *point, double mole_fraction) {
    mx_fit_point saturated = mx_fit_point_of(&study->solid, point);
    saturated.mole_fraction = mole_fraction;
    return around(study, &saturated);
}

mx_forecast mx_forecast_record(const mx_study *study, const mx_record *record) {
    const mx_problem *problem = study->problem;
    if (!study->solid.fit || isnan(record->objective))
        return (mx_forecast){NAN, NAN};
    double x[MX_MAX_COMPONENTS];
    problem->saturated->compose(study, record, x);
    mx_fit_point point = {.temperature =
                              problem->saturated->cold ? mx_study_coldest(study) : study->temperature,
                          .mole_fraction = x[0]};
    for (int j = 0; j < record->size; j++) {
        point.solvents[point.size] = &study->solvents[record->solvents[j]];
        point.blend[point.size] = record->blend[j];
        point.size += record->blend[j] > 0;
    }
    mx_forecast range = around(study, &point);
    return problem->objective_at ? (mx_forecast){problem->objective_at(study, record, range.low),
                                                 problem->objective_at(study, record, range.high)}
                                 : range;
}

/* At any temperature. */
static bool was_measured_near(const mx_study *study, const mx_record *record, const double *blend,
                              double reach) {
    const mx_solid *solid = &study->solid;
    for (const mx_measurement *point = solid->measurements;
         point < solid->measurements + solid->measurement_count; point++) {
        double shared = 0; /* the part that the two blends have in common */
        for (int i = 0; i < record->size; i++)
            shared += fmin(mx_measured_share(study, point, record->solvents[i]), blend[i]);
        if (point->censoring == MX_UNCENSORED && shared >= 1 - reach && (point->size > 1) == (reach > 0))
            return true;
    }
    return false;
}

/* Equal areas of the two solvents, unless that has been measured, or its solution would split. */
static bool find_middle(const mx_study *study, const mx_record *record, const mx_isotherm *isotherm,
                        double *blend) {
    const mx_solvent *pair[] = {&study->solvents[record->solvents[0]], &study->solvents[record->solvents[1]]};
    if (record->size != 2 || mx_fit_has_measured_pair(study->solid.fit, pair[0], pair[1]))
        return false;
    mx_fit_point even = {2, {pair[0], pair[1]}, {0.5, 0.5}, .temperature = study->temperature};
    mx_fit_point_prepare(study, &even);
    blend[0] = even.shares[1];
    blend[1] = even.shares[0];
    double x = mx_isotherm_solubility(isotherm, blend);
    return mx_isotherm_is_stable(isotherm, (double[]){x, blend[0] * (1 - x), blend[1] * (1 - x)});
}

mx_blend_maximum mx_forecast_maximum(const mx_study *study, const mx_record *record) {
    mx_blend_maximum maximum = {.gain = INFINITY};
    mx_mixture *mixture = mx_allocate(1, sizeof *mixture);
    for (int j = 0; j < record->size; j++) {
        const mx_record alone = {.size = 1, .solvents = {record->solvents[j]}, .blend = {1}};
        const mx_isotherm pure = mx_isotherm_create(study, &alone, study->temperature, mixture);
        double gain = record->objective /
                      study->problem->objective_at(study, &alone, mx_isotherm_solubility(&pure, alone.blend));
        if (gain < maximum.gain)
            maximum =
                (mx_blend_maximum){gain, alone.solvents[0],
                                   .alone_is_measured = was_measured_near(study, &alone, alone.blend, 0)};
    }
    const mx_isotherm isotherm = mx_isotherm_create(study, record, study->temperature, mixture);
    if (!(maximum.gain > LEAST_GAIN))
        maximum.gain = NAN;
    else if (was_measured_near(study, record, record->blend, NEAR_BLEND))
        memset(maximum.to_measure, 0, sizeof maximum.to_measure);
    else if (!find_middle(study, record, &isotherm, maximum.to_measure))
        memcpy(maximum.to_measure, record->blend, sizeof maximum.to_measure);
    free(mixture);
    return maximum;
}
