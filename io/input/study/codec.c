#include "io/input/study/codec.h"

#include <limits.h>
#include <string.h>

bool mx_codec_expect(mx_codec *io, const char *key, bool valid) {
    if (!valid && !io->bad_key)
        io->bad_key = key;
    return valid;
}

void mx_codec_number(mx_codec *io, json_t *object, const char *key, double *value) {
    if (io->writing)
        json_object_set_new(object, key, json_real(*value));
    else if (mx_codec_expect(io, key, json_is_number(json_object_get(object, key))))
        *value = json_number_value(json_object_get(object, key));
}

void mx_codec_integer(mx_codec *io, json_t *object, const char *key, int *value) {
    json_t *member = json_object_get(object, key);
    if (io->writing)
        json_object_set_new(object, key, json_integer(*value));
    else if (mx_codec_expect(io, key,
                             json_is_integer(member) && json_integer_value(member) >= 0 &&
                                 json_integer_value(member) <= INT_MAX))
        *value = (int)json_integer_value(member);
}

void mx_codec_flag(mx_codec *io, json_t *object, const char *key, bool *value) {
    if (io->writing)
        json_object_set_new(object, key, json_boolean(*value));
    else if (mx_codec_expect(io, key, json_is_boolean(json_object_get(object, key))))
        *value = json_is_true(json_object_get(object, key));
}

void mx_codec_text(mx_codec *io, json_t *object, const char *key, char *text, size_t capacity) {
    const char *found = json_string_value(json_object_get(object, key));
    if (io->writing)
        json_object_set_new(object, key, json_string(text));
    else if (mx_codec_expect(io, key, found && strlen(found) < capacity))
        snprintf(text, capacity, "%s", found);
}

int mx_codec_choice(mx_codec *io, json_t *object, const char *key, const char *const *names, int choice) {
    char name[32];
    snprintf(name, sizeof name, "%s", names[choice]);
    mx_codec_text(io, object, key, name, sizeof name);
    for (int i = 0; names[i]; i++)
        if (strcmp(names[i], name) == 0)
            return i;
    mx_codec_expect(io, key, false);
    return 0;
}

json_t *mx_codec_object(const mx_codec *io, json_t *outer, const char *key) {
    if (io->writing && !json_object_get(outer, key))
        json_object_set_new(outer, key, json_object());
    return json_object_get(outer, key);
}

json_t *mx_codec_list(mx_codec *io, json_t *object, const char *key, int *count, int limit) {
    if (io->writing) {
        json_object_set_new(object, key, json_array());
        for (int i = 0; i < *count; i++)
            json_array_append_new(json_object_get(object, key), json_object());
    }
    json_t *array = json_object_get(object, key);
    if (!io->writing &&
        mx_codec_expect(io, key, json_is_array(array) && json_array_size(array) <= (size_t)limit))
        *count = (int)json_array_size(array);
    return array;
}

bool mx_codec_has(const mx_codec *io, const json_t *object, const char *key, bool needed) {
    return io->writing ? needed : json_object_get(object, key) != NULL;
}

void mx_codec_optional_number(mx_codec *io, json_t *object, const char *key, double *value, double usual) {
    if (mx_codec_has(io, object, key, *value != usual))
        mx_codec_number(io, object, key, value);
    else if (!io->writing)
        *value = usual;
}

void mx_codec_optional_flag(mx_codec *io, json_t *object, const char *key, bool *value, bool usual) {
    if (mx_codec_has(io, object, key, *value != usual))
        mx_codec_flag(io, object, key, value);
    else if (!io->writing)
        *value = usual;
}

void mx_codec_compound(mx_codec *io, json_t *object, mx_compound *compound) {
    mx_codec_text(io, object, "name", compound->name, sizeof compound->name);
    json_t *groups = mx_codec_list(io, object, "groups", &compound->group_count, MX_MAX_COMPOUND_GROUPS);
    for (int i = 0; i < compound->group_count; i++) {
        mx_group *group = &compound->groups[i];
        int number = group->subgroup.number;
        mx_codec_integer(io, json_array_get(groups, (size_t)i), "subgroup", &number);
        mx_codec_integer(io, json_array_get(groups, (size_t)i), "count", &group->count);
        if (!mx_codec_expect(io, "subgroup", number <= MX_MAX_SUBGROUP_NUMBER))
            continue;
        if (io->writing)
            io->subgroups[number] = group->subgroup;
        else if (mx_codec_expect(io, "subgroup", io->subgroups[number].number > 0))
            group->subgroup = io->subgroups[number];
    }
    mx_codec_number(io, object, "molar_mass", &compound->molar_mass);
    mx_codec_optional_flag(io, object, "from_smiles", &compound->from_smiles, false);
    if (mx_codec_has(io, object, "correction",
                     compound->correction[0] != 0 || compound->correction[1] != 0)) {
        mx_codec_number(io, object, "correction", &compound->correction[0]);
        mx_codec_number(io, object, "correction_slope", &compound->correction[1]);
    }
}

void mx_codec_coverage(mx_codec *io, json_t *object, mx_solvent *solvent) {
    static const char *const names[] = {"trained", "interpolated", "extrapolated", NULL};
    if (mx_codec_has(io, object, "coverage", solvent->coverage != MX_TRAINED))
        solvent->coverage =
            (mx_coverage)mx_codec_choice(io, object, "coverage", names, (int)solvent->coverage);
}
