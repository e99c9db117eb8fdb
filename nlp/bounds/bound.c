#include "nlp/bounds/bound.h"

static bool accept(const mx_bound_request *request, const mx_record *record, mx_bound_result *result) {
    if (record->status != MX_STATUS_OPTIMAL ||
        !mx_study_prefers(request->study, record->objective, request->threshold))
        return false;
    result->outcome = MX_BOUND_BETTER;
    result->point = *record;
    result->point.index = request->subset.index;
    return true;
}

static bool accept_and_polish(const mx_bound_request *request, mx_record record, mx_bound_result *result) {
    if (!accept(request, &record, result))
        return false;
    /* The point is often the optimum already, which Ipopt then returns with other last digits. */
    double found = record.objective;
    if (mx_solver_polish(request->solver, &record) &&
        !mx_study_beats(request->study, found, record.objective, 1e-7))
        accept(request, &record, result);
    return true;
}

/* Clamps each fraction, then shares what the sum lacks among those that have room. */
static void move_inside_bounds(const mx_bound_request *request, const double *blend, double *moved) {
    const mx_study *study = request->study;
    int size = request->subset.size;
    double lower[MX_MAX_SIZE], upper[MX_MAX_SIZE], lack = 1, room = 0;
    for (int i = 0; i < size; i++) {
        const mx_solvent *solvent = &study->solvents[request->subset.solvents[i]];
        lower[i] = fmax(solvent->min_blend, study->min_fraction);
        upper[i] = solvent->max_blend;
        moved[i] = fmin(fmax(blend[i], lower[i]), upper[i]);
        lack -= moved[i];
    }
    const double *limit = lack > 0 ? upper : lower;
    for (int i = 0; i < size; i++)
        room += limit[i] - moved[i];
    for (int i = 0; i < size && room != 0; i++)
        moved[i] = fmax(0, moved[i] + (limit[i] - moved[i]) * lack / room);
}

bool mx_bound_try_blend(const mx_bound_request *request, const double *blend, mx_bound_result *result) {
    double moved[MX_MAX_SIZE];
    move_inside_bounds(request, blend, moved);
    mx_record record = request->subset;
    mx_violation violation;
    mx_solver_evaluate(request->solver, moved, &record, &violation);
    return accept_and_polish(request, record, result);
}

bool mx_bound_try_point(const mx_bound_request *request, const mx_record *guess, mx_bound_result *result) {
    mx_record record = *guess;
    return mx_solver_polish(request->solver, &record) && accept(request, &record, result);
}

bool mx_bound_try_subset(const mx_bound_request *request, mx_bound_result *result) {
    mx_record record = request->subset;
    mx_solver_solve(request->solver, MX_METHOD_SCREEN, &record);
    return accept_and_polish(request, record, result);
}
