#include "core/study.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/fit.h"

const char *const mx_sense_names[] = {"maximize", "minimize", NULL};
const char *const mx_model_names[] = {"unifac", "dortmund", "unifac2", "dortmund2", "fitted", NULL};
const char *const mx_miscibility_names[] = {"stable", "pairwise", "none", NULL};

void mx_study_free(mx_study *study) {
    free(study->solvents);
    free(study->interactions);
    free(study->ipopt_options);
    free(study->warnings);
    free(study->solid.measurements);
    free(study->solid.solvents);
    mx_fit_free(study->solid.fit);
    *study = (mx_study){0};
}

bool mx_study_prefers(const mx_study *study, double a, double b) {
    if (isnan(a) || isnan(b))
        return !isnan(a);
    return study->minimize ? a < b : a > b;
}

bool mx_study_beats(const mx_study *study, double a, double b, double tolerance) {
    return mx_study_prefers(study, a, b) && (isnan(b) || fabs(a - b) > tolerance * fabs(b));
}

double mx_solid_ln_activity(const mx_solid *solid, double temperature) {
    if (solid->fit)
        return mx_fit_ln_activity(solid->fit, temperature, NULL);
    bool measured = solid->measurement_count > 0;
    double reference = measured ? solid->measured_temperature : solid->melting_point;
    return (measured ? solid->measured_ln_activity : 0) +
           solid->enthalpy_of_fusion / MX_GAS_CONSTANT * (1 / reference - 1 / temperature);
}

/* A fit has a parameter for each solvent, so less of a miss says as much. */
bool mx_solid_is_outlier(const mx_solid *solid, const mx_measurement *point) {
    return point->surprising || fabs(point->residual) > log(solid->fit ? 2 : 3);
}

mx_model mx_model_base(mx_model model) {
    return model == MX_MODEL_DORTMUND || model == MX_MODEL_DORTMUND2 ? MX_MODEL_DORTMUND : MX_MODEL_UNIFAC;
}

const char *mx_model_title(mx_model model) {
    static const char *const titles[] = {"original UNIFAC", "modified UNIFAC (Dortmund)", "UNIFAC 2.0",
                                         "modified UNIFAC 2.0", "UNIFAC 2.0 with a fitted solute"};
    return titles[model];
}

bool mx_study_is_predicted(const mx_study *study, int size, const int *solvents) {
    if (study->model == mx_model_base(study->model))
        return false;
    bool present[MX_MAX_MAIN_GROUP + 1] = {false};
    for (int i = 0; i < study->fixed_count; i++)
        mx_compound_mark_main_groups(&study->fixed[i], present);
    for (int i = 0; i < size; i++)
        mx_compound_mark_main_groups(&study->solvents[solvents[i]].compound, present);
    for (int i = 0; i < study->interaction_count; i++) {
        const mx_interaction *pair = &study->interactions[i];
        if (pair->predicted && present[pair->from] && present[pair->to])
            return true;
    }
    return false;
}

void mx_compound_mark_main_groups(const mx_compound *compound, bool *present) {
    for (int i = 0; i < compound->group_count; i++)
        present[compound->groups[i].subgroup.main_group] = true;
}

void mx_study_mark_main_groups(const mx_study *study, bool *present) {
    for (int i = 0; i < study->fixed_count; i++)
        mx_compound_mark_main_groups(&study->fixed[i], present);
    for (int i = 0; i < study->solvent_count; i++)
        mx_compound_mark_main_groups(&study->solvents[i].compound, present);
    for (int i = 0; i < study->solid.solvent_count; i++)
        mx_compound_mark_main_groups(&study->solid.solvents[i].compound, present);
}

int mx_study_used_interactions(const mx_study *study, mx_interaction *copies) {
    bool used[MX_MAX_MAIN_GROUP + 1] = {false};
    mx_study_mark_main_groups(study, used);
    int count = 0;
    for (int i = 0; i < study->interaction_count; i++)
        if (used[study->interactions[i].from] && used[study->interactions[i].to])
            copies[count++] = study->interactions[i];
    return count;
}

bool mx_compound_groups_agree(const mx_compound *a, const mx_compound *b) {
    for (int i = 0; i < a->group_count && i < b->group_count; i++)
        if (a->groups[i].subgroup.number != b->groups[i].subgroup.number ||
            a->groups[i].count != b->groups[i].count)
            return false;
    return a->group_count == b->group_count;
}

bool mx_compound_corrections_agree(const mx_compound *a, const mx_compound *b) {
    return a->correction[0] == b->correction[0] && a->correction[1] == b->correction[1];
}

double mx_compound_contact_factor(const mx_compound *compound, int main_group, double temperature) {
    return main_group == MX_FITTED_GROUP
               ? exp(compound->correction[0] + compound->correction[1] * mx_fitted_coldness(temperature))
               : 1;
}

char *mx_compound_groups_text(const mx_compound *compound) {
    char *text = mx_allocate(1, 1);
    for (const mx_group *group = compound->groups; group < compound->groups + compound->group_count;
         group++) {
        if (strcmp(group->subgroup.name, "CHO") == 0) /* both the aldehyde and the ether go by that name */
            mx_append(&text, "%s%d:%d", *text ? " " : "", group->subgroup.number, group->count);
        else
            mx_append(&text, "%s%s:%d", *text ? " " : "", group->subgroup.name, group->count);
    }
    return text;
}

const mx_interaction *mx_study_interaction(const mx_study *study, int from, int to) {
    for (int i = 0; i < study->interaction_count; i++)
        if (study->interactions[i].from == from && study->interactions[i].to == to)
            return &study->interactions[i];
    return NULL;
}

int mx_study_count_required(const mx_study *study) {
    int count = 0;
    for (int i = 0; i < study->solvent_count; i++)
        count += study->solvents[i].required;
    return count;
}
