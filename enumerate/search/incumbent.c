#include "enumerate/search/incumbent.h"

#include "enumerate/ranking/best.h"
#include "nlp/bounds/verifier.h"

mx_incumbent mx_incumbent_create(double gap) {
    mx_incumbent incumbent = {.tie = fmin(MX_TIE_TOLERANCE, gap / 8), .best_objective = NAN};
    mx_record_reset(&incumbent.best, MX_STATUS_INFEASIBLE);
    return incumbent;
}

static bool ties(const mx_incumbent *incumbent, const mx_study *study, const mx_record *record) {
    return record->status == MX_STATUS_OPTIMAL &&
           !mx_study_beats(study, incumbent->best_objective, record->objective, incumbent->tie);
}

bool mx_incumbent_offer(mx_incumbent *incumbent, const mx_study *study, const mx_record *record) {
    const mx_record *best = &incumbent->best;
    if (record->status == MX_STATUS_OPTIMAL &&
        mx_study_prefers(study, record->objective, incumbent->best_objective))
        incumbent->best_objective = record->objective;
    if (!ties(incumbent, study, record))
        return false;
    if (ties(incumbent, study, best) &&
        (record->size == best->size ? record->index >= best->index : record->size > best->size))
        return false;
    incumbent->best = *record;
    return true;
}

void mx_incumbent_merge(mx_incumbent *incumbent, const mx_study *study, const mx_incumbent *other) {
    if (mx_study_prefers(study, other->best_objective, incumbent->best_objective))
        incumbent->best_objective = other->best_objective;
    mx_incumbent_offer(incumbent, study, &other->best);
}

double mx_incumbent_gap(const mx_incumbent *incumbent, double gap) {
    return gap - 3 * incumbent->tie;
}

double mx_incumbent_target(const mx_incumbent *incumbent, const mx_study *study, double gap) {
    return mx_proof_target(study, incumbent->best_objective, mx_incumbent_gap(incumbent, gap));
}
