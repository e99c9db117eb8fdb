#include "nlp/solvers/multistart/multistart.h"

#include <string.h>

#include "nlp/solvers/multistart/starts.h"

/* What the coarse search leaves for the thorough one. */
typedef struct {
    mx_nlp_solution relaxed; /* the best point without phase constraints */
    mx_split split;          /* how that splits; host -1 if it does not */
    bool met_edge; /* a promising start lay beside infeasible ground, where the objective is often rugged */
} coarse_result;

void mx_multistart_create(mx_multistart *search, const mx_problem_nlp *hooks, mx_subproblem *subproblem) {
    search->local.hooks = search->survey.hooks = hooks;
    search->local.subproblem = search->survey.subproblem = subproblem;
    search->local.survey = &search->survey;
    search->local.ipopt.pool = mx_ipopt_pool_create();
}

void mx_multistart_free(mx_multistart *search) {
    mx_ipopt_pool_free(search->local.ipopt.pool);
    for (int size = 1; size <= MX_MAX_SIZE; size++) {
        mx_lattice_free(&search->centres[size]);
        for (int sweep = 0; sweep < MX_MAX_SWEEPS; sweep++)
            mx_lattice_free(&search->lattices[sweep][size]);
    }
}

static void scan(mx_multistart *search, int number) {
    mx_subproblem *subproblem = search->local.subproblem;
    const mx_sweep *sweep = &search->local.hooks->sweeps[number];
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

/* False if the thorough search is needed. */
static bool solve_relaxation(mx_multistart *search, int sweep, coarse_result *coarse) {
    scan(search, sweep);
    for (int starts = 0; starts < MX_MAX_FEASIBLE_STARTS; starts++) {
        mx_start start = mx_starts_next_feasible(&search->survey, coarse->relaxed.objective);
        if (start.seed < 0)
            break;
        mx_nlp_solution found;
        mx_nlp nlp;
        coarse->met_edge |= start.at_edge;
        mx_starts_prepare(&search->survey, start, found.x);
        search->local.hooks->define(search->local.subproblem, found.x, &nlp);
        const mx_native_memory memory = {coarse->relaxed.objective < INFINITY ? &coarse->relaxed : NULL,
                                         &search->trail};
        if (mx_local_solve(&search->local, &nlp, memory, &found) != MX_NLP_CONVERGED)
            return false;
        if (found.objective < coarse->relaxed.objective)
            coarse->relaxed = found;
        if (mx_local_has_strayed(&search->local, coarse->relaxed.objective,
                                 search->survey.objective[start.seed]))
            return false;
    }
    return coarse->relaxed.objective < INFINITY &&
           mx_starts_next_infeasible(&search->survey, coarse->relaxed.objective).seed < 0;
}

/* True if the relaxed optimum meets the phase constraints too. */
static bool search_coarsely(mx_multistart *search, coarse_result *coarse) {
    mx_local *local = &search->local;
    search->trail.count = search->trail.finished = 0;
    if (!solve_relaxation(search, 0, coarse) ||
        !mx_local_adopt(local, &coarse->relaxed, local->solver, &coarse->split))
        return false;
    if (!coarse->met_edge)
        return true;
    return solve_relaxation(search, 1, coarse) &&
           (!mx_local_beats_best(local, coarse->relaxed.objective) ||
            mx_local_adopt(local, &coarse->relaxed, local->solver, &coarse->split));
}

/* Returns the best objective of a feasible seed from which no solver converged. */
static double descend_from_seeds(mx_local *local) {
    int feasible_left = MX_MAX_FEASIBLE_STARTS, infeasible_left = MX_MAX_INFEASIBLE_STARTS;
    double unconverged = INFINITY;
    for (;;) {
        mx_start start = {.seed = -1};
        mx_point x;
        if (feasible_left > 0)
            start = mx_starts_next_feasible(local->survey, local->best.objective);
        if (start.seed >= 0) {
            feasible_left--;
            mx_starts_prepare(local->survey, start, x);
            if (mx_local_converge(local, x) == MX_NLP_STUCK)
                unconverged = mx_min(unconverged, local->survey->objective[start.seed]);
            else if (mx_local_has_strayed(local, local->best.objective, local->survey->objective[start.seed]))
                mx_local_descend_with_move_limits(local, local->survey->seeds[start.seed].x);
            continue;
        }
        if (infeasible_left-- > 0)
            start = mx_starts_next_infeasible(local->survey, local->best.objective);
        if (start.seed < 0)
            return unconverged;
        mx_starts_prepare(local->survey, start, x);
        mx_local_descend(local, x);
        /* The sides of the gaps that are nearest to a start may have no point in common. */
        if (local->best.objective == INFINITY &&
            local->subproblem->study->miscibility == MX_MISCIBILITY_PAIRWISE)
            mx_local_branch(local, x);
    }
}

static void descend_from_relaxed(mx_local *local, const coarse_result *coarse) {
    if (coarse->split.host >= 0) {
        local->subproblem->cut_count = 0;
        mx_subproblem_add_cut(local->subproblem, &coarse->split);
        mx_local_descend(local, coarse->relaxed.x);
    } else if (local->hooks->gap_sides) {
        mx_local_branch(local, coarse->relaxed.x);
        if (local->best.objective < INFINITY)
            mx_local_branch(local, local->best.x);
    }
}

static void descend_across_cuts(mx_local *local) {
    for (int k = 0; local->hooks->across_cut && k < local->best_cut_count; k++) {
        const mx_cut *cut = &local->best_cuts[k];
        mx_point start = {0};
        if (cut->row > 1e-8 || !local->hooks->across_cut(local->subproblem, local->best.x, cut, start))
            continue;
        mx_split reversed = {.host = cut->latest.host};
        memcpy(reversed.x, cut->latest.y, sizeof reversed.x);
        memcpy(reversed.y, cut->latest.x, sizeof reversed.y);
        local->subproblem->cut_count = 0;
        mx_subproblem_add_cut(local->subproblem, &reversed);
        mx_local_descend(local, start);
    }
}

/* Seeds are the outermost roots of Eq. 6. If all split, the phase that splits off may be near an inner one.
 */
static void descend_from_split(mx_local *local, const coarse_result *coarse) {
    mx_cut cut = {.origin = local->survey->splits[0]};
    mx_point start = {0};
    memcpy(cut.phase.y, cut.origin.y, sizeof cut.phase.y);
    local->hooks->across_cut(local->subproblem, coarse->relaxed.x, &cut, start);
    local->subproblem->cut_count = 0;
    mx_local_descend(local, start);
}

static void search_thoroughly(mx_multistart *search, const coarse_result *coarse) {
    mx_local *local = &search->local;
    double unconverged = INFINITY;
    local->subproblem->thorough = true;
    for (int sweep = 1; sweep < local->hooks->sweep_count; sweep++) {
        scan(search, sweep);
        if (coarse->split.host >= 0)
            mx_survey_add_split(&search->survey, &coarse->split);
        unconverged = mx_min(unconverged, descend_from_seeds(local));
    }
    if (mx_local_beats_best(local, coarse->relaxed.objective))
        descend_from_relaxed(local, coarse);
    if (local->best.objective == INFINITY && coarse->relaxed.objective < INFINITY &&
        search->survey.split_count > 0 && local->hooks->across_cut)
        descend_from_split(local, coarse);
    descend_across_cuts(local);

    /* Seeds are approximate, so one has to be clearly better to show that the answer is wrong. */
    if (unconverged + MX_FAILURE_MARGIN * (1 + fabs(unconverged)) < local->best.objective)
        mx_record_reset(local->record, MX_STATUS_FAILED);
}

void mx_multistart_run(mx_multistart *search, mx_method method, mx_record *record) {
    coarse_result coarse;
    coarse.relaxed.objective = INFINITY;
    coarse.split.host = -1;
    coarse.met_edge = false;
    bool ipopt_only = method == MX_METHOD_IPOPT_ONLY;
    mx_local_begin(&search->local, ipopt_only ? MX_SOLVED_BY_IPOPT : MX_SOLVED_BY_NATIVE, record);
    if (search->local.subproblem->thorough || !search_coarsely(search, &coarse))
        search_thoroughly(search, &coarse);
    if (ipopt_only && record->status == MX_STATUS_FAILED) {
        mx_local_begin_again(&search->local);
        search_thoroughly(search, &coarse);
    }
    mx_local_probe_faces(&search->local);
    if (method == MX_METHOD_IPOPT)
        mx_local_confirm(&search->local);
    if (ipopt_only && search->local.ipopt.aborted)
        mx_record_reset(record, MX_STATUS_FAILED);
    if (ipopt_only)
        record->solved_by = MX_SOLVED_BY_IPOPT;
    record->iterations = search->local.ipopt.iterations;
}

void mx_multistart_from(mx_multistart *search, const double *start, mx_record *record) {
    mx_local_begin(&search->local, MX_SOLVED_BY_NATIVE, record);
    search->local.subproblem->thorough = true;
    scan(search, 1);
    mx_local_converge(&search->local, start);
    mx_local_confirm(&search->local);
    record->iterations = search->local.ipopt.iterations;
}
