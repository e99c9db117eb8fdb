#include "io/input/keys/solid.h"

#include "chemistry/parameters.h"
#include "core/base/memory.h"
#include "io/input/study/study.h"
#include "io/input/study/validate.h"
#include "nlp/thermo/kernels.h"

/* Units by mass give grams of solute per gram of solvent, but for the first two: per gram of solution. */
enum { UNITS_OF_SOLUTION = 2, MIN_LN_SOLID_ACTIVITY = -200 };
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

const char *const mx_solid_keys[] = {"name",     "groups", "smiles", "melting_point", "enthalpy_of_fusion",
                                     "measured", NULL};
/* Measurements are resolved later, when the solvents are known. They hold at one temperature only. */
bool mx_solid_read(const mx_loader *loader, const mx_node *solute) {
    static const char *const melting_data[] = {"melting_point", "enthalpy_of_fusion", NULL};
    mx_study *study = loader->study;
    mx_solid *solid = &study->solid;
    const mx_node *measured = mx_node_get(solute, "measured"),
                  *melting_point = mx_node_get(solute, "melting_point"),
                  *enthalpy = mx_node_get(solute, "enthalpy_of_fusion");
    if (!mx_value_map(loader, solute, mx_solid_keys))
        return false;
    if (measured &&
        (measured->kind != MX_NODE_MAP || measured->count < 1 || measured->count > MX_MAX_MEASUREMENTS))
        return mx_loader_refuse(
            loader, measured->place,
            "measured takes 1 to %d solubilities, as in {ethanol: 0.06, acetone: 110 g/kg}",
            MX_MAX_MEASUREMENTS);
    if (measured && !(melting_point && enthalpy) &&
        mx_problem_has_key(study->problem, MX_QUANTITY_TEMPERATURE))
        return mx_loader_refuse(loader, measured->place,
                                "measured holds at one temperature, so %s needs the melting data too: "
                                "melting_point and enthalpy_of_fusion",
                                study->problem->name);
    solid->measurement_count = measured ? measured->count : 0;
    solid->measurements = mx_allocate((size_t)solid->measurement_count, sizeof *solid->measurements);
    solid->measured_temperature = study->temperature;
    return ((measured && !melting_point && !enthalpy) || mx_value_has_keys(loader, solute, melting_data)) &&
           mx_compound_add_fixed(loader, solute) &&
           mx_value_temperature(loader, melting_point, &solid->melting_point) &&
           mx_value_enthalpy(loader, enthalpy, study->fixed[0].molar_mass, &solid->enthalpy_of_fusion);
}

/* Kernels differ in their last bits, and a study must read the same on every node. */
static double rounded(double value) {
    return round(value * 1e9) / 1e9 + 0.0;
}

static bool find_solvent(const mx_loader *loader, const mx_node *entry, mx_compound *compound) {
    int index = -1;
    if (mx_study_find_solvent(loader->study, entry->key, &index, loader->error) == MX_OK)
        *compound = loader->study->solvents[index].compound;
    return index >= 0 ||
           mx_library_compound(entry->key, loader->study->model, compound, loader->error) == MX_OK ||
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

/* Leaves the point's ln(x gamma) in its residual. */
static bool read_point(const mx_loader *loader, const mx_node *entry, mx_measurement *point) {
    const mx_study *study = loader->study;
    mx_compound solvent = {0};
    if (!find_solvent(loader, entry, &solvent) ||
        !read_fraction(loader, entry, study->fixed[0].molar_mass / solvent.molar_mass, &point->mole_fraction))
        return false;
    snprintf(point->solvent, sizeof point->solvent, "%s", solvent.name);
    mx_mixture mixture = {0};
    if (!mx_unifac_dissolve(study, study->temperature, 1, (const mx_compound *[]){&solvent}, &mixture))
        return mx_loader_refuse(loader, entry->place,
                                "measured: %s lacks an interaction parameter for %s in %s; try the model %s, "
                                "or another solvent",
                                mx_model_names[study->model], study->fixed[0].name, entry->key,
                                mx_model_names[mx_parameters_complete_model(study->model)]);
    mx_liquid liquid = {.x = {point->mole_fraction, 1 - point->mole_fraction}};
    mx_kernels_choose()->expand(&mixture, &liquid, false);
    point->residual = log(liquid.x[0]) + liquid.excess[0];
    return true;
}

bool mx_solid_read_measurements(const mx_loader *loader) {
    mx_study *study = loader->study;
    mx_solid *solid = &study->solid;
    const mx_node *map = mx_node_find(loader->root, "solute.measured");
    if (!map)
        return true;
    double sum = 0;
    mx_measurement *point = solid->measurements;
    for (const mx_node *entry = map->first; entry; entry = entry->next) {
        if (!read_point(loader, entry, point))
            return false;
        sum += point++->residual;
    }
    solid->measured_ln_activity = rounded(sum / solid->measurement_count);
    for (point = solid->measurements; point < solid->measurements + solid->measurement_count; point++) {
        point->residual = rounded(point->residual - solid->measured_ln_activity);
        if (solid->measurement_count > 1 && loader->warnings)
            fprintf(loader->warnings, "mixenum: measured in %s: x = %.4g, residual %+.3f in ln(x gamma)\n",
                    point->solvent, point->mole_fraction, point->residual);
    }
    const mx_solid melting = {solid->melting_point, .enthalpy_of_fusion = solid->enthalpy_of_fusion};
    if (solid->melting_point > 0 && !mx_problem_has_key(study->problem, MX_QUANTITY_TEMPERATURE))
        mx_warn_at(
            loader->warnings, map->place,
            "measured replaces the melting data: the solid's ln activity is %.4g, where they give %.4g",
            solid->measured_ln_activity, mx_solid_ln_activity(&melting, study->temperature));
    return true;
}

static bool check_measurements(const mx_inspection *check) {
    const mx_solid *solid = &check->study->solid;
    double level = solid->measured_ln_activity;
    for (int i = 0; i < solid->measurement_count; i++)
        if (*solid->measurements[i].solvent &&
            mx_validate_name(solid->measurements[i].solvent, check->error) != MX_OK)
            return false;
    return solid->measurement_count == 0 ||
           (mx_holds(check, solid->measured_temperature == check->study->temperature, "temperature", NULL,
                     "the measurements are at another temperature") &&
            mx_holds(check, level >= MIN_LN_SOLID_ACTIVITY && level <= 0, "solute.measured", NULL,
                     "measured gives the solid an activity of %.3g, where it must lie between 1e-86 and 1: "
                     "the model cannot describe that solution, so measure in a better solvent",
                     exp(level)));
}

bool mx_solid_check(const mx_inspection *check) {
    const mx_study *study = check->study;
    double melting_point = study->solid.melting_point, enthalpy = study->solid.enthalpy_of_fusion;
    double ln_ideal = mx_solid_ln_activity(&study->solid, study->temperature);
    return mx_holds(check, study->fixed_count == 1 && study->solute == 0, "solute", NULL,
                    "there must be one solute") &&
           check_measurements(check) &&
           ((study->solid.measurement_count > 0 && melting_point == 0 && enthalpy == 0) ||
            (mx_holds(
                 check, study->temperature < melting_point, "temperature", "solute.melting_point",
                 "the temperature, %g K, must be below the solute's melting point, %g K, for there to be a "
                 "solid",
                 study->temperature, melting_point) &&
             mx_holds(check, melting_point <= 5000, "solute.melting_point", NULL,
                      "melting_point is %g K, beyond the limit of 5000 K", melting_point) &&
             mx_holds(check, enthalpy > 0, "solute.enthalpy_of_fusion", NULL,
                      "enthalpy_of_fusion must be above 0, not %g", enthalpy) &&
             mx_holds(check, ln_ideal >= MIN_LN_SOLID_ACTIVITY, "solute.enthalpy_of_fusion", NULL,
                      "an enthalpy_of_fusion of %g J/mol gives an ideal mole fraction of exp(%.0f); check "
                      "its unit",
                      enthalpy, ln_ideal)));
}

void mx_solid_code(mx_codec *io, json_t *root, mx_solid *solid) {
    mx_codec_number(io, root, "melting_point", &solid->melting_point);
    mx_codec_number(io, root, "enthalpy_of_fusion", &solid->enthalpy_of_fusion);
    if (!mx_codec_has(io, root, "measured", solid->measurement_count > 0))
        return;
    json_t *list = mx_codec_list(io, root, "measured", &solid->measurement_count, MX_MAX_MEASUREMENTS);
    if (!io->writing)
        solid->measurements = mx_allocate((size_t)solid->measurement_count, sizeof *solid->measurements);
    for (int i = 0; i < solid->measurement_count; i++) {
        mx_measurement *point = &solid->measurements[i];
        json_t *item = json_array_get(list, (size_t)i);
        mx_codec_text(io, item, "name", point->solvent, sizeof point->solvent);
        mx_codec_number(io, item, "mole_fraction", &point->mole_fraction);
        mx_codec_number(io, item, "residual", &point->residual);
    }
    mx_codec_number(io, root, "measured_ln_activity", &solid->measured_ln_activity);
    mx_codec_number(io, root, "measured_temperature", &solid->measured_temperature);
}
