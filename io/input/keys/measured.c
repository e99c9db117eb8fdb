/* The key `solute.measured`: the solid's activity from solubilities, instead of from its melting data. */
#include <math.h>
#include <stdlib.h>

#include "chemistry/parameters.h"
#include "core/base/memory.h"
#include "io/input/keys/sections.h"
#include "io/input/study/study.h"
#include "nlp/solvers/solver.h"

/* Units by mass give grams of solute per gram of solvent, but for the first two: per gram of solution. */
enum { UNITS_OF_SOLUTION = 2 };
static const mx_units units = {"a mole fraction, mol%, wt%, g/kg, g/100 g or g/g",
                               {{"|wt%|%w/w|mass%|", 0.01, 0, true},
                                {"|w/w|", 1, 0, true},
                                {"|g/kg|mg/g|", 1e-3, 0, true},
                                {"|mg/kg|", 1e-6, 0, true},
                                {"|g/100g|", 0.01, 0, true},
                                {"|g/g|kg/kg|", 1, 0, true},
                                {"|mol/mol|", 1, 0, false},
                                {"|%|mol%|", 0.01, 0, false},
                                {"|ppm|", 1e-6, 0, false}}};

/* Kernels differ in their last bits, and a study must read the same on every node. */
static double rounded(double value) {
    return round(value * 1e9) / 1e9 + 0.0;
}

static bool find_solvent(const mx_loader *loader, const mx_node *entry, const mx_study *listed,
                         mx_compound *compound) {
    int index = 0;
    if (mx_study_find_solvent(listed, entry->key, &index, loader->error) == MX_OK) {
        *compound = listed->solvents[index].compound;
        return true;
    }
    return mx_library_compound(entry->key, listed->model, compound, loader->error) == MX_OK ||
           mx_loader_refuse(loader, entry->place, "measured: %s", loader->error->message);
}

static bool read_fraction(const mx_loader *loader, const mx_node *entry, double mass_ratio, double *x) {
    const mx_unit *unit = NULL;
    if (!mx_value_quantity(loader, entry, &units, x, &unit))
        return false;
    if (unit && unit->by_mass && *x > 0) {
        double solvent = unit < units.units + UNITS_OF_SOLUTION ? 1 - *x : 1;
        *x = solvent > 0 ? *x / (*x + solvent * mass_ratio) : 1;
    }
    return (*x > 0 && *x < 1) || mx_loader_refuse(loader, entry->place,
                                                  "what dissolves in %s is a mole fraction between 0 and 1, "
                                                  "or has a unit such as g/kg; not '%s'",
                                                  entry->key, entry->text);
}

/* Leaves each point's ln(x gamma) in its residual. */
static bool read_points(const mx_loader *loader, const mx_node *map, mx_study *probe) {
    mx_study *study = loader->study;
    mx_measurement *points = study->solid.measurements;
    int count = 0;
    for (const mx_node *entry = map->first; entry; entry = entry->next, count++) {
        mx_compound *solvent = &probe->solvents[count].compound;
        if (!find_solvent(loader, entry, study, solvent) ||
            !read_fraction(loader, entry, study->fixed[0].molar_mass / solvent->molar_mass,
                           &points[count].mole_fraction))
            return false;
        snprintf(points[count].solvent, sizeof points[count].solvent, "%s", solvent->name);
    }
    if (!mx_read_interactions(&(mx_loader){loader->path, loader->root, probe, NULL, loader->error}))
        return false;
    mx_solver *solver = mx_solver_create(probe);
    const mx_node *entry = map->first;
    for (int i = 0; entry; entry = entry->next, i++) {
        double x = points[i].mole_fraction, ln_gamma[MX_MAX_COMPONENTS];
        if (!mx_solver_ln_gamma(solver, &(mx_record){.size = 1, .solvents = {i}}, (double[]){x, 1 - x},
                                ln_gamma))
            break;
        points[i].residual = log(x) + ln_gamma[0];
    }
    mx_solver_free(solver);
    return !entry || mx_loader_refuse(loader, entry->place,
                                      "measured: %s lacks an interaction parameter for %s in %s; try the "
                                      "model %s, or another solvent",
                                      mx_model_names[study->model], study->fixed[0].name, entry->key,
                                      mx_model_names[mx_parameters_complete_model(study->model)]);
}

bool mx_read_measurements(const mx_loader *loader) {
    mx_study *study = loader->study;
    mx_solid *solid = &study->solid;
    const mx_node *map = mx_node_find(loader->root, "solute.measured");
    if (solid->measurement_count == 0)
        return true;
    mx_study probe = *study;
    probe.solvent_count = solid->measurement_count;
    probe.solvents = mx_allocate((size_t)probe.solvent_count, sizeof *probe.solvents);
    probe.interactions = NULL;
    probe.min_size = probe.max_size = 1;
    probe.interaction_count = probe.limit_count = 0;
    bool valid = read_points(loader, map, &probe);
    free(probe.solvents);
    free(probe.interactions);
    if (!valid)
        return false;
    double sum = 0;
    for (int i = 0; i < solid->measurement_count; i++)
        sum += solid->measurements[i].residual;
    solid->measured_ln_activity = rounded(sum / solid->measurement_count);
    for (mx_measurement *point = solid->measurements; point < solid->measurements + solid->measurement_count;
         point++) {
        point->residual = rounded(point->residual - solid->measured_ln_activity);
        if (solid->measurement_count > 1 && loader->warnings)
            fprintf(loader->warnings, "mixenum: measured in %s: x = %.4g, residual %+.3f in ln(x gamma)\n",
                    point->solvent, point->mole_fraction, point->residual);
    }
    if (solid->melting_point > 0 && !mx_problem_has_key(study->problem, MX_QUANTITY_TEMPERATURE))
        mx_warn_at(
            loader->warnings, map->place,
            "measured replaces the melting data: the solid's ln activity is %.4g, where they give %.4g",
            solid->measured_ln_activity,
            mx_solid_ln_activity(&(mx_solid){.melting_point = solid->melting_point,
                                             .enthalpy_of_fusion = solid->enthalpy_of_fusion},
                                 study->temperature));
    return true;
}
