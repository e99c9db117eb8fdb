#include "io/input/solid/stored_fit.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "core/fit.h"
#include "io/input/study/validate.h"

/* Far beyond any fit, and small enough that nothing overflows. */
#define LARGEST_NUMBER 1000.0
#define LARGEST_CORRECTION 50.0
#define LEAST_SCATTER 1e-3

static void code_parameters(mx_codec *io, json_t *outer, int count, const char *const *names,
                            mx_fit_parameter *parameters) {
    static const char *const factors[MX_FIT_FACTORS] = {"z1", "z2", "z3", "z4", "z5", "z6", "z7", "z8"};
    for (int i = 0; i < count; i++) {
        json_t *object = mx_codec_object(io, outer, names[i]);
        mx_codec_number(io, object, "value", &parameters[i].value);
        mx_codec_number(io, object, "own", &parameters[i].own);
        for (int k = 0; k < MX_FIT_FACTORS; k++)
            mx_codec_optional_number(io, object, factors[k], &parameters[i].shared[k], 0);
    }
}

void mx_fit_code_causes(mx_codec *io, json_t *root, mx_solid *solid) {
    const char *smiles = json_string_value(json_object_get(root, "smiles"));
    if (!io->writing) {
        solid->fit = mx_fit_create();
        solid->fit->smiles = smiles ? mx_format("%s", smiles) : NULL;
    } else if (solid->fit->smiles) {
        json_object_set_new(root, "smiles", json_string(solid->fit->smiles));
    }
    mx_codec_flag(io, root, "is_acid", &solid->fit->is_acid);
    mx_codec_flag(io, root, "is_amine", &solid->fit->is_amine);
}

static void code_scatter(mx_codec *io, json_t *object, mx_fit_scatter *scatter) {
    mx_codec_number(io, object, "point", &scatter->point);
    mx_codec_number(io, object, "laboratory", &scatter->laboratory);
    mx_codec_number(io, object, "blend", &scatter->blend);
    mx_codec_number(io, object, "measured_blend", &scatter->measured_blend);
    mx_codec_number(io, object, "melting", &scatter->melting);
    mx_codec_number(io, object, "d", &scatter->d);
    mx_codec_number(io, object, "e", &scatter->e);
}

static void code_groups(mx_codec *io, json_t *groups, mx_study *study) {
    bool used[MX_MAX_MAIN_GROUP + 1] = {false};
    if (io->writing)
        mx_study_mark_main_groups(study, used);
    for (int k = 1; k < MX_FITTED_GROUP; k++) {
        char number[12];
        snprintf(number, sizeof number, "%d", k);
        if (mx_codec_has(io, groups, number, used[k]))
            code_parameters(io, mx_codec_object(io, groups, number), MX_FIT_GROUP_TERMS, mx_fit_group_names,
                            &study->solid.fit->parameters[mx_fit_of_group(k, 0)]);
    }
}

static void code_solvents(mx_codec *io, json_t *object, mx_fit *fit) {
    int count = fit->solvent_count;
    json_t *list = mx_codec_list(io, object, "solvents", &count, MX_MAX_SOLVENTS);
    for (int i = 0; i < count; i++) {
        json_t *item = json_array_get(list, (size_t)i);
        char name[MX_NAME_CAPACITY];
        snprintf(name, sizeof name, "%s", io->writing ? fit->solvents[i] : "");
        mx_codec_text(io, item, "name", name, sizeof name);
        int place = mx_fit_add_solvent(fit, name);
        code_parameters(io, item, MX_FIT_SOLVENT_TERMS, mx_fit_solvent_names,
                        &fit->parameters[mx_fit_of_solvent(place, 0)]);
    }
}

void mx_fit_code(mx_codec *io, json_t *root, mx_study *study) {
    mx_fit *fit = study->solid.fit;
    json_t *object = mx_codec_object(io, root, "fit");
    mx_codec_integer(io, object, "solvents_left_out", &fit->left_out);
    mx_codec_number(io, object, "misfit", &fit->misfit);
    code_scatter(io, mx_codec_object(io, object, "scatter"), &fit->scatter);
    code_parameters(io, object, MX_FIT_SOLID_TERMS, mx_fit_solid_names, fit->parameters);
    code_groups(io, mx_codec_object(io, object, "main_groups"), study);
    code_solvents(io, object, fit);
}

static bool is_sound_solvent(const mx_fit *fit, const mx_compound *compound) {
    bool sound = fabs(compound->correction[0]) + fabs(compound->correction[1]) <= LARGEST_CORRECTION;
    for (int i = 0; sound && i < compound->group_count; i++) {
        int group = compound->groups[i].subgroup.main_group;
        sound = group < MX_FITTED_GROUP && fit->parameters[mx_fit_of_group(group, MX_FIT_A)].own > 0;
    }
    return sound;
}

static bool has_sound_numbers(const mx_fit *fit) {
    bool sound =
        fit->misfit >= 0 && fit->scatter.point >= LEAST_SCATTER && fit->scatter.melting >= LEAST_SCATTER;
    for (const mx_fit_parameter *parameter = fit->parameters;
         parameter < fit->parameters + mx_fit_parameter_count(fit); parameter++)
        sound = sound && fabs(parameter->value) <= LARGEST_NUMBER && parameter->own >= 0;
    return sound;
}

bool mx_fit_check(const mx_inspection *check) {
    const mx_study *study = check->study;
    const mx_solid *solid = &study->solid;
    const mx_group *group = study->fixed[0].groups;
    bool sound = study->fixed[0].group_count == 1 && group->count == 1 &&
                 group->subgroup.main_group == MX_FITTED_GROUP && has_sound_numbers(solid->fit);
    for (int i = 0; sound && i < study->solvent_count; i++)
        sound = is_sound_solvent(solid->fit, &study->solvents[i].compound);
    for (int i = 0; sound && i < solid->solvent_count; i++)
        sound = mx_validate_groups(&solid->solvents[i].compound, check->error) == MX_OK &&
                is_sound_solvent(solid->fit, &solid->solvents[i].compound);
    for (const mx_measurement *point = solid->measurements;
         point < solid->measurements + solid->measurement_count; point++)
        for (int j = 0; j < point->size && point->censoring == MX_UNCENSORED; j++)
            sound = sound &&
                    mx_fit_find_solvent(solid->fit, solid->solvents[point->solvents[j]].compound.name) >= 0;
    return mx_holds(check, sound, "solute.measured", "solute",
                    "the fit of the solute is out of range; check the measurements and their units");
}
