#include "io/report/blends/liquor.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "core/stream.h"
#include "nlp/solvers/isotherm.h"

#define TRACE 1e-9 /* stands for a fraction of 0, whose logarithm does not exist */

struct mx_liquor {
    const mx_study *study;
    const mx_record *record;
    mx_liquor_state ends[2];
    double temperature; /* of the isotherm; 0 before the first */
    mx_isotherm isotherm;
    mx_mixture mixture;
};

mx_liquor *mx_liquor_create(const mx_study *study, const mx_record *record) {
    mx_liquor *liquor = mx_allocate(1, sizeof *liquor);
    liquor->study = study;
    liquor->record = record;
    for (int end = 0; end < 2; end++) {
        mx_stream solution = mx_stream_of(study, record, study->problem->path[end]);
        mx_liquor_state *state = &liquor->ends[end];
        state->temperature = end ? mx_study_coldest(study) : study->temperature;
        state->solute = solution.mole_fractions[0];
        for (int i = 0; i < record->size; i++)
            state->blend[i] = solution.mole_fractions[1 + i] / (1 - state->solute);
    }
    return liquor;
}

void mx_liquor_free(mx_liquor *liquor) {
    free(liquor);
}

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

mx_liquor_state mx_liquor_on_path(const mx_liquor *liquor, double share) {
    const mx_liquor_state *start = &liquor->ends[0], *end = &liquor->ends[1];
    double first = (1 - share) * (1 - start->solute), second = share * (1 - end->solute);
    mx_liquor_state state = {.temperature =
                                 start->temperature + share * (end->temperature - start->temperature),
                             .solute = (1 - share) * start->solute + share * end->solute};
    for (int i = 0; i < liquor->record->size; i++)
        state.blend[i] = (first * start->blend[i] + second * end->blend[i]) / (first + second);
    return state;
}

double mx_liquor_path_share(int point) {
    return (1 - cos(M_PI * point / (MX_PATH_POINTS - 1))) / 2;
}
