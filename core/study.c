#include "core/study.h"

#include <math.h>
#include <stdlib.h>

const char *const mx_problem_names[] = {"solubility", "extraction", NULL};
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
    bool maximize = study->problem == MX_PROBLEM_SOLUBILITY && !study->solubility.minimize;
    return maximize ? a > b : a < b;
}

const mx_interaction *mx_study_interaction(const mx_study *study, int from, int to) {
    for (int i = 0; i < study->interaction_count; i++)
        if (study->interactions[i].from == from && study->interactions[i].to == to)
            return &study->interactions[i];
    return NULL;
}
