/* What follows from the lines of a recipe. */
#ifndef MX_CORE_RECIPE_H
#define MX_CORE_RECIPE_H

#include <math.h>

#include "core/problem.h"

/* Of a solvent by itself, near 25 C. NaN for a fixed compound, or if the density is not known. */
static inline double mx_recipe_litres(const mx_study *study, const mx_record *record,
                                      const mx_recipe_line *line) {
    int solvent = line->component - study->fixed_count;
    double density = solvent < 0 ? 0 : study->solvents[record->solvents[solvent]].density;
    return density > 0 ? 1000 * line->kilograms / density : NAN;
}

#endif
