#include "io/input/study/study_json.h"

#include <stdlib.h>
#include <string.h>

#include "chemistry/fitted/evidence.h"
#include "core/base/memory.h"
#include "io/input/keys/feed.h"
#include "io/input/keys/rules.h"
#include "io/input/keys/solid.h"
#include "io/input/solid/stored_fit.h"
#include "io/input/solvents/properties.h"
#include "io/input/study/validate.h"
#include "nlp/problems/registry.h"

enum { MAX_IPOPT_OPTIONS = 2000 };

static json_t *item(json_t *array, int index) {
    return json_array_get(array, (size_t)index);
}

/* Each subgroup is stored once: written after the compounds that use it, and read before them. */
static void code_subgroups(mx_codec *io, json_t *root) {
    int numbers[MX_MAX_SUBGROUP_NUMBER + 1] = {0}, count = 0;
    for (int number = 1; number <= MX_MAX_SUBGROUP_NUMBER; number++)
        if (io->subgroups[number].number)
            numbers[count++] = number;
    json_t *list = mx_codec_list(io, root, "subgroups", &count, MX_MAX_SUBGROUP_NUMBER);
    for (int i = 0; i < count; i++) {
        mx_subgroup subgroup = io->subgroups[numbers[i]];
        mx_codec_text(io, item(list, i), "name", subgroup.name, sizeof subgroup.name);
        mx_codec_integer(io, item(list, i), "number", &subgroup.number);
        mx_codec_integer(io, item(list, i), "main_group", &subgroup.main_group);
        mx_codec_number(io, item(list, i), "volume", &subgroup.volume);
        mx_codec_number(io, item(list, i), "area", &subgroup.area);
        if (mx_codec_expect(io, "number", subgroup.number > 0 && subgroup.number <= MX_MAX_SUBGROUP_NUMBER))
            io->subgroups[subgroup.number] = subgroup;
    }
}

static void code_fixed(mx_codec *io, json_t *root, mx_study *study) {
    json_t *list = mx_codec_list(io, root, "fixed", &study->fixed_count, MX_MAX_FEED);
    for (int i = 0; i < study->fixed_count; i++)
        mx_codec_compound(io, item(list, i), &study->fixed[i]);
    mx_codec_integer(io, root, "solute", &study->solute);
    if (study->problem->has_feed)
        mx_feed_code(io, root, list, study);
    else
        mx_solid_code(io, root, study);
}

static void code_setting(mx_codec *io, json_t *object, mx_study *study, int index) {
    const mx_key *key = &study->problem->keys[index];
    const char *name = key->name, *dot = strchr(name, '.');
    if (dot) {
        char *outer = mx_format("%.*s", (int)(dot - name), name);
        object = mx_codec_object(io, object, outer);
        name = dot + 1;
        free(outer);
    }
    double value = mx_setting_get(study, index);
    if (key->added_in && !mx_codec_has(io, object, name, value != key->fallback))
        return;
    if (mx_key_choices(key))
        value = mx_codec_choice(io, object, name, mx_key_choices(key), (int)value);
    else
        mx_codec_number(io, object, name, &value);
    mx_setting_set(study, index, value);
    char *basis = mx_format("%s_by_mass", name);
    if (key->quantity == MX_QUANTITY_ANY_FRACTION)
        mx_codec_optional_flag(io, object, basis, &study->by_mass[index], false);
    free(basis);
}

static void code_properties(mx_codec *io, json_t *root, mx_study *study) {
    if (!mx_codec_has(io, root, "properties", study->property_count > 0))
        return;
    json_t *list = mx_codec_list(io, root, "properties", &study->property_count, MX_MAX_STUDY_PROPERTIES);
    for (int i = 0; i < study->property_count; i++) {
        mx_property *property = &study->properties[i];
        mx_codec_text(io, item(list, i), "name", property->name, sizeof property->name);
        mx_codec_text(io, item(list, i), "unit", property->unit, sizeof property->unit);
        mx_codec_flag(io, item(list, i), "higher_is_better", &property->higher_is_better);
    }
}

/* What the library has under the solvent's name is not stored, unless rows depend on it. */
static void code_solvent_properties(mx_codec *io, json_t *object, const mx_study *study,
                                    mx_solvent *solvent) {
    mx_solvent usual;
    mx_solvent_take_library_properties(&usual, mx_library_find(solvent->compound.name));
    mx_codec_optional_number(io, object, "melting_point", &solvent->melting_point, usual.melting_point);
    mx_codec_optional_number(io, object, "boiling_point", &solvent->boiling_point, usual.boiling_point);
    mx_codec_optional_number(io, object, "density", &solvent->density,
                             study->uses_volumes ? 0 : usual.density);
    mx_codec_optional_flag(io, object, "water_miscible", &solvent->water_miscible, usual.water_miscible);
    for (int i = 0; i < study->property_count; i++)
        mx_codec_number(io, mx_codec_object(io, object, "properties"), study->properties[i].name,
                        &solvent->properties[i]);
}

static void code_limits(mx_codec *io, json_t *root, mx_study *study) {
    if (!mx_codec_has(io, root, "limits", study->limit_count > 0))
        return;
    json_t *list = mx_codec_list(io, root, "limits", &study->limit_count, MX_MAX_MEAN_LIMITS);
    for (int i = 0; i < study->limit_count; i++) {
        mx_mean_limit *limit = &study->limits[i];
        if (mx_codec_has(io, item(list, i), "solvent", limit->solvent >= 0)) {
            mx_codec_integer(io, item(list, i), "solvent", &limit->solvent);
            mx_codec_optional_flag(io, item(list, i), "by_volume", &limit->by_volume, false);
        } else {
            limit->solvent = -1;
            mx_codec_integer(io, item(list, i), "property", &limit->property);
        }
        limit->is_max = mx_codec_has(io, item(list, i), "max", limit->is_max);
        mx_codec_number(io, item(list, i), limit->is_max ? "max" : "min", &limit->value);
    }
}

static void code_solvents(mx_codec *io, json_t *root, mx_study *study) {
    json_t *list = mx_codec_list(io, root, "solvents", &study->solvent_count, MX_MAX_SOLVENTS);
    if (!io->writing)
        study->solvents = mx_allocate((size_t)study->solvent_count, sizeof(mx_solvent));
    for (int i = 0; i < study->solvent_count; i++) {
        mx_codec_compound(io, item(list, i), &study->solvents[i].compound);
        mx_codec_flag(io, item(list, i), "required", &study->solvents[i].required);
        mx_codec_number(io, item(list, i), "min_blend", &study->solvents[i].min_blend);
        mx_codec_number(io, item(list, i), "max_blend", &study->solvents[i].max_blend);
        mx_codec_coverage(io, item(list, i), &study->solvents[i]);
        code_solvent_properties(io, item(list, i), study, &study->solvents[i]);
    }
}

static void code_interactions(mx_codec *io, json_t *root, mx_study *study) {
    json_t *list = mx_codec_list(io, root, "interactions", &study->interaction_count,
                                 MX_MAX_MAIN_GROUP * MX_MAX_MAIN_GROUP);
    if (!io->writing)
        study->interactions = mx_allocate((size_t)study->interaction_count, sizeof(mx_interaction));
    for (int i = 0; i < study->interaction_count; i++) {
        mx_interaction *pair = &study->interactions[i];
        mx_codec_integer(io, item(list, i), "from", &pair->from);
        mx_codec_integer(io, item(list, i), "to", &pair->to);
        mx_codec_number(io, item(list, i), "a", &pair->a);
        mx_codec_number(io, item(list, i), "b", &pair->b);
        mx_codec_number(io, item(list, i), "c", &pair->c);
        mx_codec_optional_flag(io, item(list, i), "predicted", &pair->predicted, false);
    }
}

static void code_ipopt_options(mx_codec *io, json_t *root, mx_study *study) {
    json_t *list = mx_codec_list(io, root, "ipopt", &study->ipopt_option_count, MAX_IPOPT_OPTIONS);
    if (!io->writing)
        study->ipopt_options = mx_allocate((size_t)study->ipopt_option_count, sizeof(mx_ipopt_option));
    for (int i = 0; i < study->ipopt_option_count; i++) {
        mx_ipopt_option *option = &study->ipopt_options[i];
        mx_codec_text(io, item(list, i), "name", option->name, sizeof option->name);
        mx_codec_text(io, item(list, i), "value", option->value, sizeof option->value);
    }
}

/* Causes come before their consequences, so that the first difference between two studies is the cause.
 * Returns the first key that could not be read, or NULL. */
static const char *code_study(bool writing, json_t *root, mx_study *study) {
    mx_codec *io = mx_allocate(1, sizeof *io);
    io->writing = writing;
    if (!writing)
        code_subgroups(io, root);
    int problem = 0;
    while (writing && strcmp(mx_problems[problem]->name, study->problem->name) != 0)
        problem++;
    problem = mx_codec_choice(io, root, "problem", mx_problem_names(), problem);
    if (!writing)
        mx_study_set_problem(study, mx_problems[problem]);
    study->model = (mx_model)mx_codec_choice(io, root, "model", mx_model_names, (int)study->model);
    mx_codec_number(io, root, "temperature", &study->temperature);
    code_fixed(io, root, study);
    for (int i = 0; study->problem->keys[i].name; i++)
        code_setting(io, root, study, i);
    mx_study_choose_variant(study);
    code_properties(io, root, study);
    code_solvents(io, root, study);
    code_limits(io, root, study);
    study->uses_volumes = mx_study_needs_densities(study);
    mx_rules_code(io, root, study);
    mx_codec_integer(io, root, "min_size", &study->min_size);
    mx_codec_integer(io, root, "max_size", &study->max_size);
    mx_codec_number(io, root, "min_fraction", &study->min_fraction);
    if (writing)
        code_subgroups(io, root);
    code_interactions(io, root, study);
    if (study->solid.fit)
        mx_fit_code(io, root, study);
    code_ipopt_options(io, root, study);
    const char *bad_key = io->bad_key;
    free(io);
    return bad_key;
}

char *mx_study_to_json(const mx_study *study) {
    json_t *root = json_object();
    mx_study view = *study;
    code_study(true, root, &view);
    char *text = mx_allocated(json_dumps(root, JSON_COMPACT | JSON_REAL_PRECISION(17)));
    json_decref(root);
    return text;
}

mx_code mx_study_from_json(const char *text, mx_study *study, mx_error *error) {
    *study = (mx_study){0};
    json_t *root = json_loads(text, JSON_REJECT_DUPLICATES, NULL);
    if (!root)
        return mx_fail(error, MX_BAD_INPUT, "the stored study is damaged: it is not valid JSON");
    const char *bad_key = code_study(false, root, study);
    json_decref(root);
    mx_culprits culprits;
    mx_error cause;
    if (!bad_key && mx_validate_study(study, &culprits, &cause) == MX_OK) {
        if (study->solid.fit)
            mx_fit_weigh_evidence(study);
        return MX_OK;
    }
    mx_study_free(study);
    if (bad_key)
        return mx_fail(error, MX_BAD_INPUT, "the stored study is damaged: '%s' is missing or invalid",
                       bad_key);
    return mx_fail(error, MX_BAD_INPUT, "the stored study is damaged: %s", cause.message);
}
