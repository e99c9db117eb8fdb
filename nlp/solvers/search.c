#include "nlp/solvers/search.h"

#include <string.h>

#include "nlp/solvers/native.h"
#include "nlp/solvers/starts.h"

enum { MAX_FEASIBLE_STARTS = 60, MAX_INFEASIBLE_STARTS = 6 };

/* What the first search leaves for the thorough one. */
typedef struct {
    mx_nlp_solution leader; /* the best point without phase constraints */
    mx_split split;         /* how that splits; host -1 if it does not */
    bool met_edge; /* a promising start lay beside infeasible ground, where the objective is often rugged */
} first_search;

void mx_search_create(mx_search *search, const mx_problem_nlp *problem, mx_subproblem *subproblem) {
    search->local.problem = search->survey.problem = problem;
    search->local.subproblem = search->survey.subproblem = subproblem;
    search->local.survey = &search->survey;
    search->local.ipopt = mx_ipopt_pool_create();
}

void mx_search_free(mx_search *search) {
    mx_ipopt_pool_free(search->local.ipopt);
    for (int size = 1; size <= MX_MAX_SIZE; size++) {
        mx_lattice_free(&search->centres[size]);
        for (int sweep = 0; sweep < MX_MAX_SWEEPS; sweep++)
            mx_lattice_free(&search->lattices[sweep][size]);
    }
}

static void scan(mx_search *search, int number) {
    mx_subproblem *subproblem = search->local.subproblem;
    const mx_sweep *sweep = &search->local.problem->sweeps[number];
    int size = subproblem->size;
    double spare = 1;
    for (int i = 0; i < size; i++)
        spare -= subproblem->min_blend[i];
    bool pinned = spare < 1e-9;
    mx_lattice *lattice = pinned ? &search->centres[size] : &search->lattices[number][size];
    if (!lattice->nodes)
        mx_lattice_create(size, pinned ? 0 : sweep->divisions[size], lattice);
    subproblem->cut_count = 0;
    mx_survey_scan(&search->survey, sweep, lattice, search->local.best.objective);
}

/* False if anything needs the thorough search's attention. */
static bool find_leader(mx_search *search, int sweep, first_search *first) {
    scan(search, sweep);
    for (int starts = 0; starts < MAX_FEASIBLE_STARTS; starts++) {
        mx_start start = mx_starts_next_feasible(&search->survey, first->leader.objective);
        if (start.seed < 0)
            break;
        mx_nlp_solution found;
        mx_nlp nlp;
        first->met_edge |= start.at_edge;
        mx_starts_prepare(&search->survey, start, found.x);
        search->local.problem->define(search->local.subproblem, found.x, &nlp);
        if (mx_native_solve(&nlp, first->leader.objective < INFINITY ? &first->leader : NULL, &found) !=
            MX_NLP_CONVERGED)
            return false;
        if (found.objective < first->leader.objective)
            first->leader = found;
    }
    return first->leader.objective < INFINITY &&
           mx_starts_next_infeasible(&search->survey, first->leader.objective).seed < 0;
}

/* True if the leader meets the phase constraints too. */
static bool search_freely(mx_search *search, first_search *first) {
    mx_local *local = &search->local;
    if (!find_leader(search, 0, first) ||
        !mx_local_adopt(local, &first->leader, MX_SOLVED_BY_NATIVE, &first->split))
        return false;
    if (!first->met_edge)
        return true;
    return find_leader(search, 1, first) &&
           (!mx_local_beats_best(local, first->leader.objective) ||
            mx_local_adopt(local, &first->leader, MX_SOLVED_BY_NATIVE, &first->split));
}

/* Returns the best objective of a feasible seed from which no solver converged. */
static double descend_from_seeds(mx_local *local) {
    int feasible_left = MAX_FEASIBLE_STARTS, infeasible_left = MAX_INFEASIBLE_STARTS;
    double unsettled = INFINITY;
    for (;;) {
        mx_start start = {.seed = -1};
        mx_point x;
        if (feasible_left > 0)
            start = mx_starts_next_feasible(local->survey, local->best.objective);
        if (start.seed >= 0) {
            feasible_left--;
            mx_starts_prepare(local->survey, start, x);
            if (mx_local_settle(local, x) == MX_NLP_STUCK)
                unsettled = mx_min(unsettled, local->survey->objective[start.seed]);
            continue;
        }
        if (infeasible_left-- > 0)
            start = mx_starts_next_infeasible(local->survey, local->best.objective);
        if (start.seed < 0)
            return unsettled;
        mx_starts_prepare(local->survey, start, x);
        mx_local_descend(local, x);
    }
}

static void descend_from_leader(mx_local *local, const first_search *first) {
    if (first->split.host >= 0) {
        local->subproblem->cut_count = 0;
        mx_subproblem_add_cut(local->subproblem, &first->split);
        mx_local_descend(local, first->leader.x);
    } else if (local->problem->gap_sides) {
        mx_local_branch(local, first->leader.x);
        if (local->best.objective < INFINITY)
            mx_local_branch(local, local->best.x);
    }
}

static void descend_across_cuts(mx_local *local) {
    for (int k = 0; local->problem->across_cut && k < local->best_cut_count; k++) {
        const mx_cut *cut = &local->best_cuts[k];
        mx_point start = {0};
        if (cut->row > 1e-8 || !local->problem->across_cut(local->subproblem, local->best.x, cut, start))
            continue;
        mx_split reversed = {.host = cut->latest.host};
        memcpy(reversed.x, cut->latest.y, sizeof reversed.x);
        memcpy(reversed.y, cut->latest.x, sizeof reversed.y);
        local->subproblem->cut_count = 0;
        mx_subproblem_add_cut(local->subproblem, &reversed);
        mx_local_descend(local, start);
    }
}

static void search_thoroughly(mx_search *search, const first_search *first) {
    mx_local *local = &search->local;
    double unsettled = INFINITY;
    local->subproblem->thorough = true;
    for (int sweep = 1; sweep < local->problem->sweep_count; sweep++) {
        scan(search, sweep);
        if (first->split.host >= 0)
            mx_survey_add_split(&search->survey, &first->split);
        unsettled = mx_min(unsettled, descend_from_seeds(local));
    }
    if (mx_local_beats_best(local, first->leader.objective))
        descend_from_leader(local, first);
    descend_across_cuts(local);

    /* Seeds are approximate, so one has to be clearly better to show that the answer is wrong. */
    if (unsettled + 1e-3 * (1 + fabs(unsettled)) < local->best.objective)
        mx_record_reset(local->record, MX_STATUS_FAILED);
}

void mx_search_run(mx_search *search, mx_method method, mx_record *record) {
    first_search first;
    first.leader.objective = INFINITY;
    first.split.host = -1;
    first.met_edge = false;
    mx_local_begin(&search->local, record);
    if (search->local.subproblem->thorough || !search_freely(search, &first))
        search_thoroughly(search, &first);
    mx_local_probe_faces(&search->local);
    if (method == MX_METHOD_IPOPT)
        mx_local_confirm(&search->local);
    record->iterations = search->local.iterations;
}

void mx_search_from(mx_search *search, const double *start, mx_record *record) {
    mx_local_begin(&search->local, record);
    search->local.subproblem->thorough = true;
    scan(search, 1);
    mx_local_settle(&search->local, start);
    mx_local_confirm(&search->local);
    record->iterations = search->local.iterations;
}
