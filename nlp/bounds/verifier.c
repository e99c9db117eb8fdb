#include "nlp/bounds/verifier.h"

#include <stdlib.h>

#include "core/base/memory.h"

/* A point must gain this share of the gap to count. Less would chase the solver's noise, and all of it would
 * stall on an optimum that lies right at the target. */
#define IMPROVEMENT_SHARE 0.25
/* Relative: what the tolerance of the recheck can do to an objective. */
#define REPRODUCTION_TOLERANCE 1e-6

struct mx_verifier {
    const mx_study *study;
    mx_enclosure_table *table;
    mx_solver *solver;
    void *workspace;
};

double mx_proof_target(const mx_study *study, double best, double gap) {
    double sense = !study->minimize ? 1 : -1;
    if (isnan(best))
        return -sense * INFINITY;
    return nextafter(best + sense * (1 - 1e-9) * gap * fabs(best),
                     best); /* within the gap however it rounds */
}

mx_verifier *mx_verifier_create(const mx_study *study) {
    mx_verifier *verifier = mx_allocate(1, sizeof *verifier);
    *verifier = (mx_verifier){study, mx_enclosure_table_create(study), mx_solver_create(study),
                              study->problem->prover->create(study)};
    return verifier;
}

void mx_verifier_free(mx_verifier *verifier) {
    if (!verifier)
        return;
    verifier->study->problem->prover->free(verifier->workspace);
    mx_solver_free(verifier->solver);
    mx_enclosure_table_free(verifier->table);
    free(verifier);
}

mx_bound_result mx_verifier_close(mx_verifier *verifier, const mx_record *subset,
                                  const mx_verifier_task *task) {
    const mx_study *study = verifier->study;
    mx_bound_request request = {.study = study,
                                .table = verifier->table,
                                .solver = verifier->solver,
                                .subset = *subset,
                                .max_boxes = task->max_boxes,
                                .should_stop = task->should_stop,
                                .stop_context = task->stop_context,
                                .handover = task->handover};
    mx_record_reset(&request.subset, MX_STATUS_INFEASIBLE);
    mx_record point = request.subset;
    uint64_t boxes = 0;
    mx_bytes *left = task->handover.left;
    size_t left_before = left ? left->size : 0;
    for (;;) {
        double best = point.status == MX_STATUS_OPTIMAL ? point.objective : task->best;
        request.target = mx_proof_target(study, best, task->gap);
        request.threshold = mx_proof_target(study, best, IMPROVEMENT_SHARE * task->gap);
        mx_bound_result result = {0};
        study->problem->prover->close(verifier->workspace, &request, &result);
        boxes += result.boxes;
        if (left && result.outcome != MX_BOUND_OPEN)
            left->size = left_before;
        if (result.outcome != MX_BOUND_BETTER) {
            result.boxes = boxes;
            result.point = point;
            return result;
        }
        point = result.point;
        /* A long run of small gains must not outlast the budget or a stop. */
        request.max_boxes -= result.boxes < request.max_boxes ? result.boxes : request.max_boxes;
        if (mx_bound_should_stop(&request))
            request.max_boxes = 0;
    }
}

static bool holds_a_blend(const mx_record *row) {
    double sum = 0;
    for (int i = 0; i < row->size; i++)
        sum += row->blend[i] >= 0 ? row->blend[i] : NAN;
    return fabs(sum - 1) <= MX_RECHECK_TOLERANCE;
}

bool mx_verifier_reproduces(mx_verifier *verifier, const mx_record *row) {
    if (!holds_a_blend(row))
        return false;
    mx_record again = *row;
    mx_violation violation;
    mx_solver_evaluate(verifier->solver, row->blend, &again, &violation);
    return again.status == MX_STATUS_OPTIMAL &&
           !mx_study_beats(verifier->study, row->objective, again.objective, REPRODUCTION_TOLERANCE);
}

bool mx_verifier_fields_hold(mx_verifier *verifier, const mx_record *row) {
    mx_record again = *row;
    return mx_solver_recheck(verifier->solver, &again).constraint == MX_VIOLATES_NOTHING &&
           again.blend_stable == row->blend_stable && again.solution_stable == row->solution_stable;
}

void mx_verifier_solve(mx_verifier *verifier, mx_record *row) {
    mx_solver_solve(verifier->solver, MX_METHOD_IPOPT, row);
}
