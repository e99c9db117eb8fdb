#include "io/input/keys/solid.h"

#include <math.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/problem.h"
#include "io/input/solid/reading.h"
#include "io/input/solid/stored_fit.h"
#include "io/input/study/validate.h"

#define MIN_LN_SOLID_ACTIVITY (-200.0)
#define MOLAR_MASS_TOLERANCE 0.005 /* relative: people round it */

const char *const mx_solid_keys[] = {
    "name", "groups", "smiles", "molar_mass", "melting_point", "enthalpy_of_fusion", "measured", NULL};

static bool read_molar_mass(const mx_loader *loader, const mx_node *node, double *molar_mass) {
    static const mx_units units = {"g/mol", {{"|g/mol|kg/kmol|da|", 1, 0, false}}};
    const mx_unit *unit = NULL;
    return mx_value_quantity(loader, node, &units, molar_mass, &unit) &&
           (!node || (*molar_mass >= 10 && *molar_mass <= 1e4) ||
            mx_loader_refuse(loader, node->place, "molar_mass must be from 10 to 10,000 g/mol, not '%s'",
                             node->text));
}

static bool read_group_solute(const mx_loader *loader, const mx_node *solute) {
    static const char *const melting_data[] = {"melting_point", "enthalpy_of_fusion", NULL};
    mx_study *study = loader->study;
    const mx_node *measured = mx_node_get(solute, "measured"),
                  *melting_point = mx_node_get(solute, "melting_point"),
                  *enthalpy = mx_node_get(solute, "enthalpy_of_fusion");
    if (!mx_compound_add_fixed(loader, solute)) {
        if (strstr(loader->error->message, "left over"))
            mx_fail(loader->error, MX_BAD_INPUT, "%s, or use `model: fitted`, which needs none",
                    loader->error->message);
        return false;
    }
    if (measured && !(melting_point && enthalpy) &&
        mx_problem_has_key(study->problem, MX_QUANTITY_TEMPERATURE))
        return mx_loader_refuse(loader, measured->place,
                                "measured holds at one temperature, so %s needs the melting data too: "
                                "melting_point and enthalpy_of_fusion; or use the model fitted",
                                study->problem->name);
    study->solid.measured_temperature = measured ? study->temperature : 0;
    return ((measured && !melting_point && !enthalpy) || mx_value_has_keys(loader, solute, melting_data)) &&
           mx_value_enthalpy(loader, enthalpy, study->fixed[0].molar_mass, &study->solid.enthalpy_of_fusion);
}

bool mx_solid_read(const mx_loader *loader, const mx_node *solute) {
    mx_study *study = loader->study;
    const mx_node *mass = mx_node_get(solute, "molar_mass");
    double molar_mass = 0;
    if (!mx_value_map(loader, solute, mx_solid_keys) || !read_molar_mass(loader, mass, &molar_mass) ||
        !(study->model == MX_MODEL_FITTED ? mx_read_fitted_solute(loader, solute, molar_mass)
                                          : read_group_solute(loader, solute)))
        return false;
    if (mass && fabs(molar_mass / study->fixed[0].molar_mass - 1) > MOLAR_MASS_TOLERANCE)
        mx_warn_at(loader->warnings, mass->place,
                   "molar_mass is %g g/mol, but the solute's formula gives %.2f, which is used", molar_mass,
                   study->fixed[0].molar_mass);
    return mx_value_temperature(loader, mx_node_get(solute, "melting_point"), &study->solid.melting_point);
}

static bool is_sound(const mx_measurement *point) {
    double sum = 0;
    for (int j = 0; j < point->size; j++)
        sum += point->blend[j] > 0 ? point->blend[j] : NAN;
    return fabs(sum - 1) < 1e-9 && point->temperature > 0 && point->mole_fraction > 0 &&
           point->mole_fraction < 1 && isfinite(point->residual);
}

static bool check_measurements(const mx_inspection *check) {
    const mx_solid *solid = &check->study->solid;
    double level = solid->measured_ln_activity;
    for (int i = 0; i < solid->solvent_count; i++)
        if (mx_validate_name(solid->solvents[i].compound.name, check->error) != MX_OK)
            return false;
    for (int i = 0; i < solid->measurement_count; i++)
        if (mx_validate_name(solid->measurements[i].solvent, check->error) != MX_OK ||
            !mx_holds(check, is_sound(&solid->measurements[i]), "solute.measured", NULL,
                      "the model cannot describe the measurement in %s", solid->measurements[i].solvent))
            return false;
    return solid->measurement_count == 0 || solid->fit ||
           (mx_holds(check, solid->measured_temperature == check->study->temperature, "temperature", NULL,
                     "the measurements are at another temperature") &&
            mx_holds(check, level >= MIN_LN_SOLID_ACTIVITY && level <= 0, "solute.measured", NULL,
                     "measured gives the solid an activity of %.3g, where it must lie between 1e-86 and 1: "
                     "the model cannot describe that solution, so measure in a better solvent, or use the "
                     "model fitted",
                     exp(level)));
}

static bool check_melting_point(const mx_inspection *check) {
    double melting_point = check->study->solid.melting_point, temperature = check->study->temperature;
    return mx_holds(check, temperature < melting_point, "temperature", "solute.melting_point",
                    "the temperature, %g K, must be below the solute's melting point, %g K, for there to be "
                    "a solid",
                    temperature, melting_point) &&
           mx_holds(check, melting_point <= 5000, "solute.melting_point", NULL,
                    "melting_point is %g K, beyond the limit of 5000 K", melting_point);
}

bool mx_solid_check(const mx_inspection *check) {
    const mx_study *study = check->study;
    const mx_solid *solid = &study->solid;
    double enthalpy = solid->enthalpy_of_fusion, ln_ideal = mx_solid_ln_activity(solid, study->temperature);
    if (!mx_holds(check, study->fixed_count == 1 && study->solute == 0, "solute", NULL,
                  "there must be one solute") ||
        !check_measurements(check))
        return false;
    if (solid->fit)
        return (solid->melting_point == 0 || check_melting_point(check)) && mx_fit_check(check) &&
               mx_holds(check, ln_ideal >= MIN_LN_SOLID_ACTIVITY && ln_ideal < 0, "temperature", NULL,
                        "the fit leaves no solid at %g K", study->temperature);
    return (solid->measurement_count > 0 && solid->melting_point == 0 && enthalpy == 0) ||
           (check_melting_point(check) &&
            mx_holds(check, enthalpy > 0, "solute.enthalpy_of_fusion", NULL,
                     "enthalpy_of_fusion must be above 0, not %g", enthalpy) &&
            mx_holds(
                check, ln_ideal >= MIN_LN_SOLID_ACTIVITY, "solute.enthalpy_of_fusion", NULL,
                "an enthalpy_of_fusion of %g J/mol gives an ideal mole fraction of exp(%.0f); check its unit",
                enthalpy, ln_ideal));
}

/* A measurement names its solvents. On reading, one that is not yet among the solid's is added by that name.
 */
static void code_solvent_name(mx_codec *io, json_t *object, mx_solid *solid, int *index) {
    mx_solvent named = io->writing ? solid->solvents[*index] : (mx_solvent){0};
    mx_codec_text(io, object, "name", named.compound.name, sizeof named.compound.name);
    if (io->writing)
        return;
    for (*index = 0; *index < solid->solvent_count; ++*index)
        if (strcmp(solid->solvents[*index].compound.name, named.compound.name) == 0)
            return;
    solid->solvents = mx_reallocate(solid->solvents, (size_t)solid->solvent_count + 1, sizeof named);
    solid->solvents[solid->solvent_count++] = named;
}

static void code_measurement(mx_codec *io, json_t *item, mx_study *study, mx_measurement *point) {
    static const char *const censorings[] = {"", "<", ">", NULL};
    mx_codec_text(io, item, "name", point->solvent, sizeof point->solvent);
    if (mx_codec_has(io, item, "blend", point->size > 1)) {
        json_t *blend = mx_codec_list(io, item, "blend", &point->size, MX_MAX_SIZE);
        for (int j = 0; j < point->size; j++) {
            code_solvent_name(io, json_array_get(blend, (size_t)j), &study->solid, &point->solvents[j]);
            mx_codec_number(io, json_array_get(blend, (size_t)j), "fraction", &point->blend[j]);
        }
    } else {
        point->blend[0] = point->size = 1;
        code_solvent_name(io, item, &study->solid, point->solvents);
    }
    mx_codec_optional_number(io, item, "temperature", &point->temperature, study->temperature);
    if (mx_codec_has(io, item, "limit", point->censoring != MX_UNCENSORED))
        point->censoring =
            (mx_censoring)mx_codec_choice(io, item, "limit", censorings, (int)point->censoring);
    mx_codec_number(io, item, "mole_fraction", &point->mole_fraction);
    mx_codec_number(io, item, "residual", &point->residual);
    mx_codec_optional_flag(io, item, "surprising", &point->surprising, false);
}

/* A fit's intervals need their groups. */
static void code_measured_solvents(mx_codec *io, json_t *root, mx_solid *solid) {
    int count = solid->solvent_count;
    json_t *list = mx_codec_list(io, root, "measured_solvents", &count, MX_MAX_SOLVENTS);
    for (int i = 0; i < count; i++) {
        int index = i;
        code_solvent_name(io, json_array_get(list, (size_t)i), solid, &index);
        mx_codec_compound(io, json_array_get(list, (size_t)i), &solid->solvents[index].compound);
        mx_codec_coverage(io, json_array_get(list, (size_t)i), &solid->solvents[index]);
    }
}

static void code_measurements(mx_codec *io, json_t *root, mx_study *study) {
    mx_solid *solid = &study->solid;
    if (!mx_codec_has(io, root, "measured", solid->measurement_count > 0))
        return;
    json_t *list = mx_codec_list(io, root, "measured", &solid->measurement_count, MX_MAX_MEASUREMENTS);
    if (!io->writing)
        solid->measurements = mx_allocate((size_t)solid->measurement_count, sizeof *solid->measurements);
    for (int i = 0; i < solid->measurement_count; i++)
        code_measurement(io, json_array_get(list, (size_t)i), study, &solid->measurements[i]);
}

void mx_solid_code(mx_codec *io, json_t *root, mx_study *study) {
    mx_solid *solid = &study->solid;
    mx_codec_number(io, root, "melting_point", &solid->melting_point);
    mx_codec_number(io, root, "enthalpy_of_fusion", &solid->enthalpy_of_fusion);
    if (study->model == MX_MODEL_FITTED) {
        mx_fit_code_causes(io, root, solid);
        code_measured_solvents(io, root, solid);
    }
    code_measurements(io, root, study);
    if (solid->measurement_count > 0 && !solid->fit) {
        mx_codec_number(io, root, "measured_ln_activity", &solid->measured_ln_activity);
        mx_codec_number(io, root, "measured_temperature", &solid->measured_temperature);
    }
}
