#include "tests/nlp/brute_force/mixture.h"

#include <assert.h>
#include <math.h>

double mx_brute_dot(int count, const double *a, const double *b) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

double mx_brute_normalize(int count, double *amounts) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += amounts[i];
    for (int i = 0; i < count; i++)
        amounts[i] /= sum;
    return sum;
}

/* ln Gamma / Q, which all the subgroups of a main group share, at area fractions theta. */
static void group_residuals(const mx_brute_mixture *mixture, const double *theta, double *residuals) {
    int count = mixture->main_count;
    double ratio[MX_BRUTE_MAX_MAIN_GROUPS];
    for (int k = 0; k < count; k++) {
        double sum = 0;
        for (int m = 0; m < count; m++)
            sum += theta[m] * mixture->psi[m][k];
        ratio[k] = theta[k] / sum;
        residuals[k] = 1 - log(sum);
    }
    for (int k = 0; k < count; k++)
        residuals[k] -= mx_brute_dot(count, mixture->psi[k], ratio);
}

static void add_compound(mx_brute_mixture *mixture, const mx_compound *compound, int *main_groups) {
    int i = mixture->count++;
    for (int g = 0; g < compound->group_count; g++) {
        const mx_group *group = &compound->groups[g];
        int m = 0;
        while (m < mixture->main_count && main_groups[m] != group->subgroup.main_group)
            m++;
        assert(m < MX_BRUTE_MAX_MAIN_GROUPS);
        if (m == mixture->main_count)
            main_groups[mixture->main_count++] = group->subgroup.main_group;
        mixture->volume[i] += group->count * group->subgroup.volume;
        mixture->area[i] += group->count * group->subgroup.area;
        mixture->main_area[i][m] += group->count * group->subgroup.area;
    }
}

static bool fill_psi(mx_brute_mixture *mixture, const mx_study *study, const int *main_groups) {
    double t = study->temperature;
    for (int m = 0; m < mixture->main_count; m++)
        for (int k = 0; k < mixture->main_count; k++) {
            const mx_interaction *pair = mx_study_interaction(study, main_groups[m], main_groups[k]);
            if (m != k && !pair)
                return false;
            mixture->psi[m][k] = m == k ? 1 : exp(-pair->a / t - pair->b - pair->c * t);
        }
    return true;
}

bool mx_brute_mixture_init(mx_brute_mixture *mixture, const mx_study *study, int fixed_count, int size,
                           const int *solvents) {
    int main_groups[MX_BRUTE_MAX_MAIN_GROUPS] = {0};
    *mixture = (mx_brute_mixture){0};
    for (int i = 0; i < fixed_count; i++)
        add_compound(mixture, &study->fixed[i], main_groups);
    for (int i = 0; i < size; i++)
        add_compound(mixture, &study->solvents[solvents[i]].compound, main_groups);
    if (!fill_psi(mixture, study, main_groups))
        return false;

    for (int i = 0; i < mixture->count; i++) {
        double r = mixture->volume[i], q = mixture->area[i];
        double theta[MX_BRUTE_MAX_MAIN_GROUPS] = {0}, pure[MX_BRUTE_MAX_MAIN_GROUPS];
        for (int m = 0; m < mixture->main_count; m++)
            theta[m] = mixture->main_area[i][m] / q;
        group_residuals(mixture, theta, pure);
        mixture->bulk[i] = mx_model_base(study->model) == MX_MODEL_DORTMUND ? pow(r, 0.75) : r;
        mixture->offset[i] = 1 + log(mixture->bulk[i]) - 5 * q * (1 + log(r / q)) -
                             mx_brute_dot(mixture->main_count, mixture->main_area[i], pure);
    }
    return true;
}

void mx_brute_ln_gamma(const mx_brute_mixture *mixture, const double *x, double *ln_gamma) {
    int count = mixture->count;
    double area = mx_brute_dot(count, x, mixture->area), bulk = mx_brute_dot(count, x, mixture->bulk);
    double shape = area / mx_brute_dot(count, x, mixture->volume);
    double theta[MX_BRUTE_MAX_MAIN_GROUPS] = {0}, residuals[MX_BRUTE_MAX_MAIN_GROUPS];
    for (int m = 0; m < mixture->main_count; m++) {
        double sum = 0;
        for (int i = 0; i < count; i++)
            sum += x[i] * mixture->main_area[i][m];
        theta[m] = sum / area;
    }
    group_residuals(mixture, theta, residuals);
    double ln_bulk = log(bulk), ln_shape = log(shape);
    for (int i = 0; i < count; i++)
        ln_gamma[i] = mixture->offset[i] - ln_bulk - mixture->bulk[i] / bulk +
                      5 * (mixture->volume[i] * shape - mixture->area[i] * ln_shape) +
                      mx_brute_dot(mixture->main_count, mixture->main_area[i], residuals);
}

void mx_brute_ln_activity(const mx_brute_mixture *mixture, const double *x, double *ln_activity) {
    mx_brute_ln_gamma(mixture, x, ln_activity);
    for (int i = 0; i < mixture->count; i++)
        ln_activity[i] += log(x[i] + 1e-200);
}
