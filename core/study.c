#include "core/study.h"

#include <math.h>
#include <stdlib.h>

const char *const mx_sense_names[] = {"maximize", "minimize", NULL};
const char *const mx_model_names[] = {"unifac", "dortmund", NULL};
const char *const mx_miscibility_names[] = {"stable", "pairwise", "none", NULL};

void mx_study_free(mx_study *study) {
    free(study->solvents);
    free(study->interactions);
    free(study->ipopt_options);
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
    return solid->enthalpy_of_fusion / MX_GAS_CONSTANT * (1 / solid->melting_point - 1 / temperature);
}

const mx_interaction *mx_study_interaction(const mx_study *study, int from, int to) {
    for (int i = 0; i < study->interaction_count; i++)
        if (study->interactions[i].from == from && study->interactions[i].to == to)
            return &study->interactions[i];
    return NULL;
}
