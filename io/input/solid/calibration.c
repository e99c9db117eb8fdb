/* Holds the model against the measurements. A solute of groups gets one number from them, the solid's
 * activity; a fitted solute gets all its parameters. */
#include <math.h>
#include <stdlib.h>

#include "chemistry/fitted/regression.h"
#include "chemistry/parameters.h"
#include "core/base/memory.h"
#include "core/problem.h"
#include "io/input/solid/reading.h"
#include "nlp/solvers/measurement.h"

#define NEAR_TEMPERATURE 10.001 /* K: so far beyond the data, a fit draws no warning */

/* Kernels differ in their last bits, and a study must read the same on every node. */
static double rounded(double value) {
    return round(value * 1e9) / 1e9 + 0.0;
}

static double unless_limit_is_kept(const mx_measurement *point, double residual) {
    return (point->censoring == MX_LESS_THAN && residual > 0) ||
                   (point->censoring == MX_MORE_THAN && residual < 0)
               ? 0
               : residual;
}

static bool check_temperature(const mx_loader *loader, const mx_measurement *point, mx_place place) {
    const mx_solid *solid = &loader->study->solid;
    if (solid->melting_point > 0 && point->temperature >= solid->melting_point)
        return mx_loader_refuse(loader, place, "measured at %g K, but the solute melts at %g K",
                                point->temperature, solid->melting_point);
    return mx_isotherm_exists(solid, point->temperature) ||
           mx_loader_refuse(
               loader, place,
               "measured at %g K, but the study is at %g K; to carry it there, give the solute's "
               "melting_point and enthalpy_of_fusion, or use the model fitted",
               point->temperature, loader->study->temperature);
}

/* Leaves in the residual the point's ln(x gamma), less the solid's ln activity as it stands. */
static bool weigh_activity(const mx_loader *loader, mx_measurement *point, mx_place place,
                           mx_mixture *mixture) {
    const mx_study *study = loader->study;
    const mx_isotherm isotherm = mx_isotherm_of_point(study, point, mixture);
    if (!isotherm.mixture)
        return mx_loader_refuse(loader, place,
                                "measured: %s lacks an interaction parameter for %s in %s; try the model %s, "
                                "or another solvent",
                                mx_model_names[study->model], study->fixed[0].name, point->solvent,
                                mx_model_names[mx_parameters_complete_model(study->model)]);
    mx_liquid liquid = {.x = {point->mole_fraction}};
    for (int j = 0; j < point->size; j++)
        liquid.x[1 + j] = point->blend[j] * (1 - point->mole_fraction);
    isotherm.kernels->expand(mixture, &liquid, false);
    point->residual = log(liquid.x[0]) + liquid.excess[0] - isotherm.ln_activity;
    return true;
}

static bool set_activity(const mx_loader *loader, mx_mixture *mixture) {
    mx_solid *solid = &loader->study->solid;
    double sum = 0, count = 0;
    for (int i = 0; i < solid->measurement_count; i++) {
        mx_measurement *point = &solid->measurements[i];
        if (!weigh_activity(loader, point, loader->solid->places[i], mixture))
            return false;
        sum += point->censoring == MX_UNCENSORED ? point->residual : 0;
        count += point->censoring == MX_UNCENSORED;
    }
    solid->measured_ln_activity = rounded(sum / count);
    for (mx_measurement *point = solid->measurements; point < solid->measurements + solid->measurement_count;
         point++)
        point->residual = rounded(unless_limit_is_kept(point, point->residual - solid->measured_ln_activity));
    return true;
}

static void report_activity(const mx_loader *loader, const mx_node *measured) {
    const mx_study *study = loader->study;
    const mx_solid *solid = &study->solid,
                   melting = {solid->melting_point, .enthalpy_of_fusion = solid->enthalpy_of_fusion};
    for (int i = 0; i < solid->measurement_count && measured->count > 1 && loader->warnings; i++)
        fprintf(loader->warnings, "mixenum: measured in %s: x = %.4g, residual %+.3f in ln(x gamma)\n",
                solid->measurements[i].solvent, solid->measurements[i].mole_fraction,
                solid->measurements[i].residual);
    if (solid->melting_point > 0 && !mx_problem_has_key(study->problem, MX_QUANTITY_TEMPERATURE))
        mx_warn_at(
            loader->warnings, measured->place,
            "measured replaces the melting data: the solid's ln activity is %.4g, where they give %.4g",
            solid->measured_ln_activity, mx_solid_ln_activity(&melting, study->temperature));
}

static void fit_solute(const mx_loader *loader, mx_mixture *mixture) {
    mx_study *study = loader->study;
    double coldest = MX_COLDEST_TRAINED, hottest = MX_HOTTEST_TRAINED;
    mx_fit_regress(study);
    for (int i = 0; i < study->solid.measurement_count; i++) {
        mx_measurement *point = &study->solid.measurements[i];
        const mx_isotherm isotherm = mx_isotherm_of_point(study, point, mixture);
        double residual = log(point->mole_fraction / mx_isotherm_solubility(&isotherm, point->blend));
        point->residual = mx_fit_rounded(unless_limit_is_kept(point, residual));
        coldest = point->censoring == MX_UNCENSORED ? fmin(coldest, point->temperature) : coldest;
        hottest = point->censoring == MX_UNCENSORED ? fmax(hottest, point->temperature) : hottest;
    }
    bool too_hot = mx_study_hottest(study) > hottest + NEAR_TEMPERATURE;
    if (too_hot || mx_study_coldest(study) < coldest - NEAR_TEMPERATURE)
        mx_warn_at(loader->warnings, mx_node_get(loader->root, "temperature")->place,
                   "the training and the measurements span %g to %g K, so the fit is extrapolated to %g K; "
                   "measure near there",
                   coldest, hottest, too_hot ? mx_study_hottest(study) : mx_study_coldest(study));
}

static void warn_of_point(const mx_loader *loader, const mx_measurement *point, mx_place place) {
    double factor = exp(fabs(point->residual));
    int decimals = factor < 10 ? 1 : 0;
    if (point->censoring != MX_UNCENSORED)
        mx_warn_at(loader->warnings, place,
                   "the solubility in %s is only a limit, so it is left out of the fit; the model %s it",
                   point->solvent, point->residual == 0 ? "keeps" : "breaks");
    else if (point->surprising)
        mx_warn_at(loader->warnings, place,
                   "the solubility in %s is an outlier: the training and the other measurements make it very "
                   "unlikely. It stays in the fit. Check the number, its unit and the solid form",
                   point->solvent);
    else if (mx_solid_is_outlier(&loader->study->solid, point))
        mx_warn_at(
            loader->warnings, place,
            "the solubility in %s at %g K is an outlier: %.*f times %s than the model makes of all the "
            "measurements. Check the number, its unit and the solid form",
            point->solvent, point->temperature, decimals, factor, point->residual > 0 ? "higher" : "lower");
}

/* Rows are solved without them, and files do not hold them. */
static void forget_groups(mx_solid *solid) {
    for (int i = 0; i < solid->solvent_count; i++)
        solid->solvents[i].compound.group_count = 0;
}

bool mx_calibrate_solid(const mx_loader *loader) {
    const mx_node *measured = mx_node_find(loader->root, "solute.measured");
    mx_solid *solid = &loader->study->solid;
    bool valid = true, any_value = false;
    for (int i = 0; valid && i < solid->measurement_count; i++) {
        valid = check_temperature(loader, &solid->measurements[i], loader->solid->places[i]);
        any_value |= solid->measurements[i].censoring == MX_UNCENSORED;
    }
    if (valid && measured && !any_value && !(solid->fit && solid->fit->smiles))
        return mx_loader_refuse(loader, measured->place,
                                "measured needs at least one solubility that is a number, not a limit");
    mx_mixture *mixture = mx_allocate(1, sizeof *mixture);
    if (valid && solid->fit)
        fit_solute(loader, mixture);
    else if (valid && measured && (valid = set_activity(loader, mixture)))
        report_activity(loader, measured);
    free(mixture);
    for (int i = 0; valid && i < solid->measurement_count; i++)
        warn_of_point(loader, &solid->measurements[i], loader->solid->places[i]);
    if (!solid->fit && !loader->solid->points)
        forget_groups(solid);
    return valid;
}
