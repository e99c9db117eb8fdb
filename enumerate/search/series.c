#include "enumerate/search/series.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/search/front.h"
#include "enumerate/search/incumbent.h"
#include "enumerate/subsets/subset.h"
#include "nlp/solvers/solver.h"

const char *const mx_series_kind_names[] = {"", "shortlist", "lower", "higher"};

static mx_search_answer no_answer(void) {
    mx_search_answer answer = {0};
    mx_record_reset(&answer.best, MX_STATUS_INFEASIBLE);
    return answer;
}

mx_series mx_series_create(const mx_study *study, mx_series_request request) {
    mx_series series = {.request = request,
                        .end = {no_answer().best, NAN, NAN, NAN, false},
                        .stage = MX_STAGE_FIRST,
                        .current = {no_answer(), NAN}};
    if (mx_series_is_front(&series))
        series.current.limit = mx_front_first_limit(&series, study);
    return series;
}

void mx_series_free(mx_series *series) {
    free(series->entries);
    *series = (mx_series){0};
}

bool mx_series_narrow(mx_series *series, const mx_study *study, double gap) {
    bool is_wider = false;
    for (int i = 0; i < series->count; i++)
        is_wider = is_wider || series->entries[i].answer.gap > gap;
    if (!is_wider)
        return false;
    mx_series fresh = mx_series_create(study, series->request);
    fresh.current.answer = series->entries[0].answer;
    mx_series_free(series);
    *series = fresh;
    return true;
}

int mx_series_main_solvent(const mx_study *study, const mx_record *blend) {
    int main = -1;
    double most = -1;
    for (int i = 0; i < blend->size; i++) {
        const mx_solvent *solvent = &study->solvents[blend->solvents[i]];
        if (!solvent->required && blend->blend[i] * solvent->compound.molar_mass > most) {
            most = blend->blend[i] * solvent->compound.molar_mass;
            main = blend->solvents[i];
        }
    }
    return main;
}

mx_restriction mx_series_restriction(const mx_series *series, const mx_study *study) {
    mx_restriction restriction = {.has_limit = mx_series_is_front(series) && series->stage != MX_STAGE_FIRST,
                                  .limit = {series->request.property, -1,
                                            series->request.kind == MX_SERIES_LOWER, series->current.limit,
                                            false}};
    for (int i = 0; i < series->count && series->request.kind == MX_SERIES_SHORTLIST; i++) {
        int main = mx_series_main_solvent(study, &series->entries[i].answer.best);
        if (main >= 0)
            restriction.barred[restriction.barred_count++] = main;
    }
    return restriction;
}

/* Every part too, so that a blend with a useless trace does not stand in for the smaller one. */
static void try_with_parts(const mx_study *study, mx_solver *solver, const mx_record *known,
                           mx_incumbent *best) {
    for (unsigned mask = 1; known->status == MX_STATUS_OPTIMAL && mask < 1U << known->size; mask++) {
        mx_record part = {0};
        for (int i = 0; i < known->size; i++)
            if (mask >> i & 1)
                part.solvents[part.size++] = known->solvents[i];
        if (part.size < study->min_size || !mx_subset_rank(study, part.size, part.solvents, &part.index))
            continue;
        mx_solver_solve(solver, MX_METHOD_IPOPT, &part);
        mx_incumbent_offer(best, study, &part);
    }
}

/* The bounds of a search with a milder restriction hold, and so does the blend of one with a stricter. */
mx_search_answer mx_series_head_start(const mx_series *series, const mx_study *restricted, double gap) {
    int place = mx_series_is_front(series) ? mx_front_place(series) : series->count;
    const mx_record *stricter =
        place < series->count ? &series->entries[place].answer.best : &series->end.blend;
    mx_search_answer start = series->entries[place - 1].answer;
    mx_incumbent best = mx_incumbent_create(gap);
    if (series->stage != MX_STAGE_PROBE)
        mx_incumbent_offer(&best, restricted, stricter);
    mx_solver *solver = mx_solver_create(restricted);
    try_with_parts(restricted, solver, stricter, &best);
    try_with_parts(restricted, solver, &start.best, &best);
    mx_solver_free(solver);
    start.best = best.best;
    return start;
}

/* As if the barred solvents were not in the list, and not excluded by a rule. */
static void discount_barred(const mx_restriction *restriction, const mx_study *study,
                            mx_search_answer *answer) {
    int required = 0, optional = 0;
    for (int i = 0; i < study->solvent_count; i++) {
        required += study->solvents[i].required;
        optional += !study->solvents[i].required && !mx_restriction_bars(restriction, study, i);
    }
    uint64_t allowed = answer->subsets - answer->excluded; /* may be an estimate */
    answer->subsets = 0;
    for (int size = study->min_size; size <= study->max_size; size++) {
        uint64_t count = 0;
        mx_binomial(optional, size - required, &count);
        answer->subsets += count;
    }
    answer->excluded = study->rule_count > 0 && answer->subsets > allowed ? answer->subsets - allowed : 0;
    answer->excluded_is_exact |= study->rule_count == 0;
}

void mx_series_update(mx_series *series, const mx_study *study, const mx_restriction *restriction,
                      const mx_search_answer *answer) {
    if (series->is_taken_in)
        return;
    series->current.answer = *answer;
    if (restriction->barred_count > 0)
        discount_barred(restriction, study, &series->current.answer);
}

bool mx_series_search_is_over(const mx_series *series) {
    const mx_search_answer *answer = &series->current.answer;
    return answer->finished || (series->stage == MX_STAGE_PROBE && mx_search_has_best(answer));
}

/* Gives the entries or the end what the search in hand has shown. */
static void take_in(mx_series *series, const mx_study *study) {
    if (series->is_taken_in)
        return;
    series->is_taken_in = true;
    bool later = series->stage == MX_STAGE_LATER, front = mx_series_is_front(series);
    if (series->stage == MX_STAGE_PROBE && mx_series_search_is_over(series))
        mx_front_note_probe(series, study);
    if (series->stage == MX_STAGE_PROBE || (later && (!mx_search_has_best(&series->current.answer) ||
                                                      (front && mx_front_absorb(series, study)))))
        return;
    int place = later && front ? mx_front_place(series) : series->count;
    series->entries = mx_reallocate(series->entries, (size_t)series->count + 1, sizeof *series->entries);
    memmove(series->entries + place + 1, series->entries + place,
            (size_t)(series->count++ - place) * sizeof *series->entries);
    series->entries[place] = series->current;
}

/* After take_in. */
static bool plan(mx_series *series, const mx_study *study) {
    const mx_search_answer *last = &series->current.answer;
    if (series->count >= series->request.wanted || !mx_search_has_best(mx_series_best(series)))
        return false;
    if (mx_series_is_front(series))
        return mx_front_plan(series, study);
    if (!mx_search_has_best(last) || mx_series_main_solvent(study, &last->best) < 0)
        return false;
    series->stage = MX_STAGE_LATER;
    return true;
}

bool mx_series_advance(mx_series *series, const mx_study *study) {
    if (series->request.kind == MX_SERIES_SINGLE)
        return false;
    take_in(series, study);
    if (!plan(series, study))
        return false;
    series->current.answer = no_answer();
    series->is_taken_in = false;
    return true;
}

mx_series mx_series_outcome(const mx_series *series, const mx_study *study) {
    mx_series outcome = *series;
    outcome.entries = mx_allocate((size_t)series->count, sizeof *series->entries);
    for (int i = 0; i < series->count; i++)
        outcome.entries[i] = series->entries[i];
    take_in(&outcome, study);
    const mx_search_answer *last = &series->current.answer;
    outcome.finished = mx_series_search_is_over(series) && !plan(&outcome, study);
    outcome.proved = outcome.finished && (mx_search_has_best(last) || last->stuck == 0) &&
                     (isnan(outcome.end.missed) || outcome.end.missed == outcome.end.infeasible);
    for (int i = 0; i < outcome.count; i++)
        outcome.proved = outcome.proved && outcome.entries[i].answer.proved;
    return outcome;
}
