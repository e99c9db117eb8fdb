#include "io/report/blends/liquor.h"

#include <math.h>

#define TRACE 1e-9 /* stands for a fraction of 0, whose logarithm does not exist */

/* Brings the isotherm to the state's temperature, and fills x with its blend and that much solute. */
static void prepare(mx_liquor *liquor, const mx_liquor_state *state, double solute, double *x) {
    if (liquor->temperature != state->temperature)
        liquor->isotherm =
            mx_isotherm_create(liquor->study, liquor->record, state->temperature, &liquor->mixture);
    liquor->temperature = state->temperature;
    double sum = 0;
    for (int i = 0; i < liquor->record->size; i++)
        sum += x[1 + i] = fmax(state->blend[i], TRACE);
    for (int i = 0; i < liquor->record->size; i++)
        x[1 + i] *= (1 - solute) / sum;
    x[0] = solute;
}

bool mx_liquor_splits(mx_liquor *liquor, const mx_liquor_state *state) {
    mx_vector x = {0};
    prepare(liquor, state, fmin(state->solute, 1 - TRACE), x);
    return !mx_isotherm_is_stable(&liquor->isotherm, x);
}

bool mx_liquor_saturate(mx_liquor *liquor, mx_liquor_state *state) {
    mx_vector x = {0};
    prepare(liquor, state, 0, x);
    state->solute = NAN;
    if (liquor->isotherm.ln_activity >= 0)
        return false;
    mx_isotherm_saturate(&liquor->isotherm, 1, &x);
    state->solute = x[0];
    return mx_isotherm_is_stable(&liquor->isotherm, x);
}
