#include "nlp/bounds/closer.h"

#include <stdlib.h>

#include "core/memory.h"

/* A point must gain this share of the gap to count. Less would chase the solver's noise, and all of it would
 * stall on an optimum that lies right at the target. */
#define NEWS_SHARE 0.25
/* Relative: what the tolerance of the recheck can do to an objective. */
#define REPRODUCTION_TOLERANCE 1e-6

struct mx_closer {
    const mx_study *study;
    mx_enclosure_table *table;
    mx_solver *solver;
    void *workspace;
};

double mx_proof_target(const mx_study *study, double best, double gap) {
    double sense = mx_study_prefers(study, 1, 0) ? 1 : -1;
    if (isnan(best))
        return -sense * INFINITY;
    return nextafter(best + sense * (1 - 1e-9) * gap * fabs(best),
                     best); /* within the gap however it rounds */
}

mx_closer *mx_closer_create(const mx_study *study) {
    mx_closer *closer = mx_allocate(1, sizeof *closer);
    *closer = (mx_closer){study, mx_enclosure_table_create(study), mx_solver_create(study),
                          study->problem->prover->create(study)};
    return closer;
}

void mx_closer_free(mx_closer *closer) {
    if (!closer)
        return;
    closer->study->problem->prover->free(closer->workspace);
    mx_solver_free(closer->solver);
    mx_enclosure_table_free(closer->table);
    free(closer);
}

mx_bound_result mx_closer_close(mx_closer *closer, const mx_record *subset, const mx_closer_task *task) {
    const mx_study *study = closer->study;
    mx_bound_request request = {.study = study,
                                .table = closer->table,
                                .solver = closer->solver,
                                .subset = *subset,
                                .max_boxes = task->max_boxes,
                                .should_stop = task->should_stop,
                                .stop_context = task->stop_context};
    mx_record_reset(&request.subset, MX_STATUS_INFEASIBLE);
    mx_record point = request.subset;
    uint64_t boxes = 0;
    for (;;) {
        double best = point.status == MX_STATUS_OPTIMAL ? point.objective : task->best;
        request.target = mx_proof_target(study, best, task->gap);
        request.threshold = mx_proof_target(study, best, NEWS_SHARE * task->gap);
        mx_bound_result result = {0};
        study->problem->prover->close(closer->workspace, &request, &result);
        boxes += result.boxes;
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

static bool reproduces(const mx_record *record, double objective) {
    return record->status == MX_STATUS_OPTIMAL &&
           fabs(record->objective - objective) <= REPRODUCTION_TOLERANCE * fabs(objective);
}

static bool holds_a_blend(const mx_record *row) {
    double sum = 0;
    for (int i = 0; i < row->size; i++)
        sum += row->blend[i] >= 0 ? row->blend[i] : NAN;
    return fabs(sum - 1) <= MX_RECHECK_TOLERANCE;
}

bool mx_closer_recheck(mx_closer *closer, mx_record *row) {
    mx_record again = *row;
    if (holds_a_blend(row)) {
        mx_violation violation;
        mx_solver_evaluate(closer->solver, row->blend, &again, &violation);
        if (reproduces(&again, row->objective))
            return true;
    }
    mx_solver_solve(closer->solver, MX_METHOD_IPOPT, row);
    return false;
}
