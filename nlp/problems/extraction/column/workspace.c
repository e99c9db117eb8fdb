#include "nlp/problems/extraction/column/workspace.h"

static const double SAME_FLOWS = 1e-14;

void mx_extractor_begin(mx_subproblem *subproblem) {
    mx_extractor_workspace *work = subproblem->workspace;
    const mx_study *study = subproblem->study;
    work->column = (mx_extractor){study, subproblem->kernels, &subproblem->mixture, subproblem->size,
                                  mx_extraction_stages(study)};
    work->limit_count = mx_extraction_limits(study, subproblem->size, work->limits);
    work->solved = work->met_obstacle = false;
    work->remembered = 0;
}

void mx_extractor_remember(mx_extractor_workspace *work, const mx_cascade *cascade) {
    mx_cascade_copy(&work->column, cascade, &work->known[work->remembered++ % MX_KNOWN_CASCADES]);
}

static double distance(int size, const double *a, const double *b) {
    double apart = 0, total = 0;
    for (int k = 0; k < size; k++) {
        apart += fabs(a[k] - b[k]);
        total += a[k] + b[k];
    }
    return apart / total;
}

static const mx_cascade *nearest_known(const mx_extractor_workspace *work, const double *solvents,
                                       double *least) {
    const mx_cascade *nearest = NULL;
    *least = INFINITY;
    for (int k = 0; k < work->remembered && k < MX_KNOWN_CASCADES; k++) {
        double apart = distance(work->column.size, work->known[k].solvents, solvents);
        nearest = apart <= *least ? &work->known[k] : nearest;
        *least = mx_min(apart, *least);
    }
    return nearest;
}

const mx_cascade *mx_extractor_remembered(const mx_extractor_workspace *work, const double *solvents) {
    double apart;
    const mx_cascade *nearest = nearest_known(work, solvents, &apart);
    return apart < SAME_FLOWS ? nearest : NULL;
}

bool mx_extractor_move(mx_extractor_workspace *work, const double *solvents) {
    const mx_extractor *column = &work->column;
    double to_known,
        to_current = work->solved ? distance(column->size, work->current.solvents, solvents) : INFINITY;
    if (to_current == 0)
        return true;
    const mx_cascade *from = nearest_known(work, solvents, &to_known);
    if (!from && !work->solved)
        return false;
    mx_cascade cascade;
    mx_cascade_copy(column, to_known < to_current ? from : &work->current, &cascade);
    if (to_current <= to_known)
        mx_cascade_advance(column, &work->slopes, solvents, &cascade);
    if (!mx_cascade_solve(column, solvents, &cascade, &work->slopes)) {
        work->met_obstacle = true;
        work->solved = work->solved && mx_cascade_linearise(column, &work->current, &work->slopes);
        return false;
    }
    mx_cascade_copy(column, &cascade, &work->current);
    return work->solved = true;
}
