#include "io/output/results/points.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/input/solid/concentration.h"
#include "io/input/text/place.h"
#include "io/output/results/marks.h"
#include "nlp/problems/registry.h"
#include "nlp/solvers/forecast.h"
#include "nlp/solvers/measurement.h"

#define TRACE 1e-6 /* of saturation: so little solute leaves a blend as it is */

/* The study as marks read it: of one saturated solution, in the solvents that the points name. */
static mx_study view_at(const mx_study *study, double temperature) {
    mx_study view = *study;
    mx_study_set_problem(&view, mx_problem_of_saturation);
    view.temperature = temperature;
    view.solvent_count = study->solid.solvent_count;
    view.solvents = study->solid.solvents;
    return view;
}

static bool is_one_liquid(const mx_isotherm *isotherm, const mx_measurement *point, double solute) {
    mx_vector x = {solute};
    for (int j = 0; j < point->size; j++)
        x[1 + j] = point->blend[j] * (1 - solute);
    return mx_isotherm_is_stable(isotherm, x);
}

/* Returns why there is no solution, or NULL. */
static const char *saturate(const mx_study *study, const mx_measurement *point, mx_mixture *mixture,
                            mx_record *record) {
    const mx_solid *solid = &study->solid;
    *record = (mx_record){.size = point->size};
    memcpy(record->solvents, point->solvents, sizeof record->solvents);
    mx_record_reset(record, MX_STATUS_INFEASIBLE);
    if (!mx_isotherm_exists(solid, point->temperature))
        return "another temperature needs the solute's melting_point and enthalpy_of_fusion, or the model "
               "fitted";
    const mx_isotherm isotherm = mx_isotherm_of_point(study, point, mixture);
    if (!isotherm.mixture)
        return "the model lacks an interaction parameter";
    double x = mx_isotherm_dilute_solubility(&isotherm, point->blend);
    if (!(x > 0 && x < 1) || (solid->melting_point > 0 && point->temperature >= solid->melting_point))
        return "the solute is no solid at that temperature";
    record->status = MX_STATUS_OPTIMAL;
    record->objective = x;
    memcpy(record->blend, point->blend, sizeof record->blend);
    record->blend_stable = is_one_liquid(&isotherm, point, TRACE * x);
    record->solution_stable = is_one_liquid(&isotherm, point, x);
    return NULL;
}

static void add_row(mx_table *table, const mx_study *view, const mx_measurement *point,
                    const mx_record *record, mx_output_format format) {
    double x = record->objective;
    mx_forecast range = mx_forecast_point(view, point, x);
    mx_table_subset(table, view, point->solvents, point->size);
    mx_table_blend(table, point->blend, point->size);
    mx_table_number(table, point->temperature);
    mx_table_number(table, x);
    mx_table_number(table, mx_concentration_per_solvent(view, point, x, false));
    mx_table_number(table, mx_concentration_per_solvent(view, point, x, true));
    mx_table_number(table, range.low);
    mx_table_number(table, range.high);
    mx_table_number(table, point->censoring == MX_UNCENSORED ? point->mole_fraction : NAN);
    mx_table_number(table, point->censoring == MX_LESS_THAN ? point->mole_fraction : NAN);
    mx_table_number(table, point->censoring == MX_MORE_THAN ? point->mole_fraction : NAN);
    mx_table_value(table, mx_marks_cell(view, record, format));
}

mx_table *mx_points_evaluate(const mx_study *study, const mx_points *points, mx_output_format format,
                             FILE *warnings) {
    mx_table *table =
        mx_table_create("solvents,blend,temperature,solubility,g_per_kg,mg_per_ml,low,high,measured,"
                        "measured_below,measured_above,marks");
    mx_mixture *mixture = mx_allocate(1, sizeof *mixture);
    for (int i = 0; i < points->count; i++) {
        const mx_measurement *point = &points->items[i];
        const mx_study view = view_at(study, point->temperature);
        mx_record record;
        const char *why_none = saturate(study, point, mixture, &record);
        if (why_none)
            mx_warn_at(warnings, (mx_place){points->path, points->lines[i]},
                       "no solubility in %s at %g K: %s", point->solvent, point->temperature, why_none);
        add_row(table, &view, point, &record, format);
    }
    free(mixture);
    return table;
}
