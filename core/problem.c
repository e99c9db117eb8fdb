#include "core/problem.h"

#include <math.h>
#include <stddef.h>

double mx_setting_get(const mx_study *study, int key) {
    mx_quantity quantity = study->problem->keys[key].quantity;
    if (quantity == MX_QUANTITY_MISCIBILITY)
        return study->miscibility;
    return quantity == MX_QUANTITY_SENSE ? study->minimize : study->settings[key];
}

void mx_setting_set(mx_study *study, int key, double value) {
    mx_quantity quantity = study->problem->keys[key].quantity;
    if (quantity == MX_QUANTITY_MISCIBILITY)
        study->miscibility = (mx_miscibility)value;
    else if (quantity == MX_QUANTITY_SENSE)
        study->minimize = value != 0;
    else
        study->settings[key] = value;
}

const char *const *mx_key_choices(const mx_key *key) {
    static const char *const flags[] = {"false", "true", NULL};
    if (key->quantity == MX_QUANTITY_FLAG)
        return flags;
    if (key->quantity == MX_QUANTITY_MISCIBILITY)
        return mx_miscibility_names;
    return key->quantity == MX_QUANTITY_SENSE ? mx_sense_names : key->choices;
}

void mx_study_set_problem(mx_study *study, const mx_problem *problem) {
    study->problem = problem;
    study->minimize = problem->minimize;
    study->origin = problem->origin;
    for (int i = 0; problem->keys[i].name; i++)
        mx_setting_set(study, i, problem->keys[i].fallback);
}

void mx_study_choose_variant(mx_study *study) {
    if (!study->problem->variant)
        return;
    study->problem = study->problem->variant(study);
    study->minimize = study->problem->minimize;
    study->origin = study->problem->origin;
}

bool mx_problem_has_key(const mx_problem *problem, mx_quantity quantity) {
    const mx_key *key = problem->keys;
    while (key->name && key->quantity != quantity)
        key++;
    return key->name != NULL;
}

int mx_settings_format_version(const mx_study *study) {
    int version = 1;
    for (int i = 0; study->problem->keys[i].name; i++) {
        const mx_key *key = &study->problem->keys[i];
        int needed = study->by_mass[i] ? 3 : mx_setting_get(study, i) != key->fallback ? key->added_in : 1;
        version = needed > version ? needed : version;
    }
    for (int i = 0; i < study->fixed_count; i++)
        version = study->max_recovery[i] > 0 ? 3 : version;
    return version;
}

bool mx_study_needs_densities(const mx_study *study) {
    bool needed = false;
    for (const mx_key *key = study->problem->keys; key->name; key++)
        needed |= key->volume_choice > 0 && study->settings[key - study->problem->keys] == key->volume_choice;
    for (int i = 0; i < study->limit_count; i++)
        needed |= study->limits[i].by_volume;
    return needed;
}

static bool solid_needs_third_format(const mx_study *study) {
    enum { MEASUREMENTS_OF_SECOND_FORMAT = 32 };
    bool needed = study->solid.fit || study->solid.measurement_count > MEASUREMENTS_OF_SECOND_FORMAT;
    for (int i = 0; i < study->solid.measurement_count; i++) {
        const mx_measurement *point = &study->solid.measurements[i];
        needed |=
            point->size > 1 || point->temperature != study->temperature || point->censoring != MX_UNCENSORED;
    }
    return needed;
}

int mx_study_format_version(const mx_study *study) {
    if (study->rule_count > 0 || study->uses_volumes || solid_needs_third_format(study))
        return 3;
    int least = study->limit_count > 0 || study->solid.measurement_count > 0 ? 2 : 1;
    int of_settings = mx_settings_format_version(study);
    return of_settings > least ? of_settings : least;
}

static double extreme_temperature(const mx_study *study, double (*choose)(double, double)) {
    double extreme = study->temperature;
    for (int i = 0; study->problem->keys[i].name; i++)
        if (study->problem->keys[i].quantity == MX_QUANTITY_TEMPERATURE)
            extreme = choose(extreme, study->settings[i]);
    return extreme;
}

double mx_study_coldest(const mx_study *study) {
    return extreme_temperature(study, fmin);
}

double mx_study_hottest(const mx_study *study) {
    return extreme_temperature(study, fmax);
}

const char *mx_solvent_state(const mx_study *study, const mx_solvent *solvent) {
    if (solvent->melting_point > mx_study_coldest(study))
        return "solid";
    return solvent->boiling_point > 0 && solvent->boiling_point <= mx_study_hottest(study) ? "boiling" : NULL;
}

int mx_components_count(const mx_study *study, int size, mx_components components) {
    return (components == MX_SOLVENT_COMPONENTS ? 0 : study->fixed_count) +
           (components == MX_FIXED_COMPONENTS ? 0 : size);
}

int mx_fields_width(const mx_study *study, int size) {
    int width = 0;
    while (study->problem->scalars[width].name)
        width++;
    for (const mx_vector_field *field = study->problem->vectors; field->name; field++)
        width += mx_components_count(study, size, field->components);
    return width;
}

const char *mx_constraint_describe(const mx_study *study, mx_constraint constraint) {
    static const char *const phrases[] = {
        [MX_VIOLATES_NOTHING] = "every constraint holds",
        [MX_VIOLATES_EQUILIBRIUM] = "there is no such equilibrium",
        [MX_VIOLATES_MIN_FRACTION] = "a solvent is below min_fraction",
        [MX_VIOLATES_SOLVENT_BOUNDS] = "a solvent is outside its bounds",
        [MX_VIOLATES_LIMITS] = "the blend is outside its limits by mass or volume",
        [MX_VIOLATES_PAIRWISE_MISCIBILITY] = "a pair of solvents fails the pairwise miscibility test",
        [MX_VIOLATES_BLEND_STABILITY] = "the blend splits into two liquids",
        [MX_VIOLATES_SOLUTION_STABILITY] = "the saturated solution splits into two liquids",
        [MX_VIOLATES_THIRD_LIQUID] = "a third liquid forms",
    };
    return constraint < MX_VIOLATES_OWN ? phrases[constraint]
                                        : study->problem->words.violations[constraint - MX_VIOLATES_OWN];
}
