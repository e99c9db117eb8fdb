#include "core/fit.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

const char *const mx_fit_solid_names[] = {"s0", "H", "C"};
const char *const mx_fit_group_names[] = {"a", "v", "h"};
const char *const mx_fit_solvent_names[] = {"d", "e"};

mx_fit *mx_fit_create(void) {
    mx_fit *fit = mx_allocate(1, sizeof *fit);
    fit->parameters = mx_allocate((size_t)mx_fit_parameter_count(fit), sizeof *fit->parameters);
    return fit;
}

void mx_fit_free(mx_fit *fit) {
    if (!fit)
        return;
    free(fit->smiles);
    free(fit->solvents);
    free(fit->parameters);
    free(fit->evidence);
    free(fit);
}

int mx_fit_find_solvent(const mx_fit *fit, const char *name) {
    for (int i = 0; i < fit->solvent_count; i++)
        if (strcmp(fit->solvents[i], name) == 0)
            return i;
    return -1;
}

int mx_fit_add_solvent(mx_fit *fit, const char *name) {
    int place = mx_fit_find_solvent(fit, name);
    if (place >= 0)
        return place;
    place = fit->solvent_count++;
    fit->solvents = mx_reallocate(fit->solvents, (size_t)fit->solvent_count, sizeof *fit->solvents);
    fit->parameters =
        mx_reallocate(fit->parameters, (size_t)mx_fit_parameter_count(fit), sizeof *fit->parameters);
    snprintf(fit->solvents[place], sizeof fit->solvents[place], "%s", name);
    fit->parameters[mx_fit_of_solvent(place, MX_FIT_D)] = (mx_fit_parameter){.own = fit->scatter.d};
    fit->parameters[mx_fit_of_solvent(place, MX_FIT_E)] = (mx_fit_parameter){.own = fit->scatter.e};
    return place;
}

double mx_fit_ln_activity(const mx_fit *fit, double temperature, double slopes[MX_FIT_SOLID_TERMS]) {
    double t = mx_fitted_coldness(temperature), sum = 0;
    const double factors[] = {1, -t, t + log(temperature / MX_FITTED_TEMPERATURE)};
    for (int i = 0; i < MX_FIT_SOLID_TERMS; i++)
        sum += factors[i] * fit->parameters[i].value;
    double levelling = sum > MX_FIT_KNEE ? exp(sum / MX_FIT_KNEE - 1) : 1;
    for (int i = 0; slopes && i < MX_FIT_SOLID_TERMS; i++)
        slopes[i] = levelling * factors[i];
    return sum > MX_FIT_KNEE ? MX_FIT_KNEE * levelling : sum;
}
