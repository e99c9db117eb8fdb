#include "nlp/solvers/measurement.h"

#include <math.h>
#include <string.h>

mx_isotherm mx_isotherm_of_point(const mx_study *study, const mx_measurement *point, mx_mixture *mixture) {
    const mx_compound *solvents[MX_MAX_SIZE];
    for (int i = 0; i < point->size; i++)
        solvents[i] = &study->solid.solvents[point->solvents[i]].compound;
    bool known = mx_unifac_dissolve(study, point->temperature, point->size, solvents, mixture);
    return (mx_isotherm){mx_kernels_choose(), known ? mixture : NULL,
                         mx_solid_ln_activity(&study->solid, point->temperature)};
}

bool mx_isotherm_exists(const mx_solid *solid, double temperature) {
    return solid->fit || solid->enthalpy_of_fusion > 0 ||
           fabs(temperature - solid->measured_temperature) <= MX_SAME_TEMPERATURE;
}

double mx_measured_share(const mx_study *study, const mx_measurement *point, int solvent) {
    for (int j = 0; j < point->size; j++)
        if (strcmp(study->solid.solvents[point->solvents[j]].compound.name,
                   study->solvents[solvent].compound.name) == 0)
            return point->blend[j];
    return 0;
}
