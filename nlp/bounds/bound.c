#include "nlp/bounds/bound.h"

#include "core/limits.h"
#include "nlp/bounds/linear/surrogate.h"

bool mx_bound_may_have_blend(const mx_bound_request *request, double least) {
    const mx_study *study = request->study;
    const mx_record *subset = &request->subset;
    mx_cell blends = {.count = subset->size};
    for (int i = 0; i < subset->size; i++) {
        const mx_solvent *solvent = &study->solvents[subset->solvents[i]];
        blends.side[i] = (mx_interval){fmax(mx_round_down(fmax(solvent->min_blend, least)), 0),
                                       mx_round_up(solvent->max_blend)};
    }
    mx_cell_row rows[MX_MAX_MEAN_LIMITS];
    int row_count = 0;
    for (const mx_mean_limit *limit = study->limits; limit < study->limits + study->limit_count; limit++) {
        for (int i = 0; i < subset->size; i++)
            rows[row_count].at[i] = mx_enclose_limit_coefficient(study, limit, subset->solvents[i]).hi;
        row_count += mx_limit_applies(limit, subset->size, subset->solvents);
    }
    if (!mx_cell_tighten(&blends))
        return false;
    for (int k = 0; k < row_count; k++)
        if (!mx_cell_contract(&blends, &rows[k]))
            return false;
    double point[MX_CELL_CAPACITY];
    mx_cell_row joint = mx_surrogate_row(&blends, &(mx_cell_row){{1}}, rows, row_count, point);
    return mx_cell_contract(&blends, &joint);
}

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
