#include "nlp/solvers/search.h"

#include <string.h>

#include "nlp/solvers/ipopt_dense.h"
#include "nlp/solvers/native.h"
#include "nlp/solvers/starts.h"

enum { MAX_FEASIBLE_STARTS = 60, MAX_INFEASIBLE_STARTS = 6, MAX_BRANCH_SOLVES = 400 };

/* A local optimum before its recheck. */
typedef struct {
    mx_nlp_solution solution;
    mx_solved_by solved_by;
} candidate;

void mx_search_create(mx_search *search, const mx_problem *problem, mx_subproblem *subproblem) {
    search->problem = search->survey.problem = problem;
    search->subproblem = search->survey.subproblem = subproblem;
    search->ipopt = mx_ipopt_pool_create();
}

void mx_search_free(mx_search *search) {
    mx_ipopt_pool_free(search->ipopt);
    for (int size = 1; size <= MX_MAX_SIZE; size++) {
        mx_lattice_free(&search->centres[size]);
        for (int sweep = 0; sweep < MX_MAX_SWEEPS; sweep++)
            mx_lattice_free(&search->lattices[sweep][size]);
    }
}

/* From a feasible start there must be an answer, so Ipopt is asked if the native solver gets stuck. */
static mx_nlp_outcome solve_locally(mx_search *search, const double *start, bool feasible, candidate *found) {
    mx_nlp nlp;
    search->problem->define(search->subproblem, start, &nlp);
    memmove(found->solution.x, start, sizeof found->solution.x);
    found->solved_by = MX_SOLVED_BY_NATIVE;
    mx_nlp_outcome outcome = mx_native_solve(&nlp, NULL, &found->solution);
    if (outcome != MX_NLP_STUCK || !feasible)
        return outcome;
    mx_subproblem_rewind_cuts(search->subproblem);
    memcpy(found->solution.x, start, sizeof found->solution.x);
    found->solved_by = MX_SOLVED_BY_IPOPT;
    return mx_ipopt_solve_dense(&nlp, search->subproblem->study, NULL, &found->solution, &search->iterations);
}

/* Makes the candidate the best point if it passes the recheck. If it splits, split->host is set, else -1. */
static bool adopt(mx_search *search, const candidate *found, mx_split *split) {
    const mx_subproblem *subproblem = search->subproblem;
    mx_record record = *search->record;
    split->host = -1;
    search->problem->to_record(subproblem, found->solution.x, &record);
    if (search->problem->recheck(subproblem, &record, split).constraint != MX_VIOLATES_NOTHING)
        return false;
    record.status = MX_STATUS_OPTIMAL;
    record.solved_by = found->solved_by;
    *search->record = record;
    search->best = found->solution;
    search->best_thorough = subproblem->thorough;
    search->best_cut_count = subproblem->cut_count;
    memmove(search->best_cuts, subproblem->cuts, (size_t)subproblem->cut_count * sizeof(mx_cut));
    return true;
}

static bool beats_best(const mx_search *search, double objective) {
    return objective + 1e-10 * (1 + fabs(objective)) < search->best.objective;
}

/* Solves from a start, adding a cut whenever the optimum splits. False if that broke down. */
static bool descend(mx_search *search, const double *start, bool feasible) {
    mx_subproblem *subproblem = search->subproblem;
    candidate found;
    mx_nlp_outcome outcome = solve_locally(search, start, feasible, &found);
    while (outcome == MX_NLP_CONVERGED) {
        mx_split split;
        if (!beats_best(search, found.solution.objective) || adopt(search, &found, &split))
            return true;
        if (split.host < 0 || subproblem->cut_count == MX_MAX_CUTS)
            return false;
        mx_survey_add_split(&search->survey, &split);
        mx_subproblem_add_cut(subproblem, &split);
        /* A split nearby means that the binodal is near too. After one far off, the start is the safer point.
         */
        bool near =
            mx_split_separation(subproblem->liquid_mixtures[split.host]->count, split.x, split.y) < 0.05;
        if (near)
            outcome = solve_locally(search, found.solution.x, false, &found);
        if (!near || outcome != MX_NLP_CONVERGED) {
            mx_subproblem_rewind_cuts(subproblem);
            outcome = solve_locally(search, start, feasible, &found);
        }
    }
    return outcome == MX_NLP_INFEASIBLE;
}

static void descend_across_cuts(mx_search *search) {
    mx_subproblem *subproblem = search->subproblem;
    for (int k = 0; search->problem->across_cut && k < search->best_cut_count; k++) {
        const mx_cut *cut = &search->best_cuts[k];
        mx_point start = {0};
        if (cut->row > 1e-8 || !search->problem->across_cut(subproblem, search->best.x, cut, start))
            continue;
        mx_split reversed = {.host = cut->latest.host};
        memcpy(reversed.x, cut->latest.y, sizeof reversed.x);
        memcpy(reversed.y, cut->latest.x, sizeof reversed.y);
        subproblem->cut_count = 0;
        mx_subproblem_add_cut(subproblem, &reversed);
        descend(search, start, false);
    }
}

/* Branch and bound over the sides of the gaps, with local optima as bounds. */
static void branch_on_gaps(mx_search *search, const double *start, int *solves_left) {
    mx_subproblem *subproblem = search->subproblem;
    candidate found;
    mx_limit sides[2];
    subproblem->branching = true;
    bool promising = (*solves_left)-- > 0 &&
                     solve_locally(search, start, false, &found) == MX_NLP_CONVERGED &&
                     beats_best(search, found.solution.objective);
    subproblem->branching = false;
    int depth = subproblem->branch_count;
    if (promising && depth < MX_MAX_BRANCHES &&
        search->problem->gap_sides(subproblem, found.solution.x, sides)) {
        for (int side = 0; side < 2; side++) {
            subproblem->branches[depth] = sides[side];
            subproblem->branch_count = depth + 1;
            branch_on_gaps(search, found.solution.x, solves_left);
        }
    } else if (promising) {
        subproblem->branch_count = 0;
        descend(search, found.solution.x, false);
    }
    subproblem->branch_count = depth;
}

static void scan(mx_search *search, int sweep) {
    mx_subproblem *subproblem = search->subproblem;
    int size = subproblem->size;
    double spare = 1;
    for (int i = 0; i < size; i++)
        spare -= subproblem->min_blend[i];
    bool pinned = spare < 1e-9;
    mx_lattice *lattice = pinned ? &search->centres[size] : &search->lattices[sweep][size];
    if (!lattice->nodes)
        mx_lattice_create(size, pinned ? 0 : search->problem->sweeps[sweep].divisions[size], lattice);

    subproblem->cut_count = 0;
    mx_survey_scan(&search->survey, &search->problem->sweeps[sweep], lattice, search->best.objective);
}

/* The best point without phase constraints, and how it splits, if it does. */
typedef struct {
    candidate leader;
    mx_split split;
    bool met_edge; /* a promising start lay beside infeasible ground, where the objective is often rugged */
} first_search;

static bool solve_from_seeds_freely(mx_search *search, int sweep, first_search *first) {
    candidate *leader = &first->leader;
    scan(search, sweep);
    for (int starts = 0; starts < MAX_FEASIBLE_STARTS; starts++) {
        mx_start start = mx_starts_next_feasible(&search->survey, leader->solution.objective);
        if (start.seed < 0)
            break;
        candidate found = {.solved_by = MX_SOLVED_BY_NATIVE};
        mx_nlp nlp;
        first->met_edge |= start.at_edge;
        mx_starts_prepare(&search->survey, start, found.solution.x);
        search->problem->define(search->subproblem, found.solution.x, &nlp);
        if (mx_native_solve(&nlp, starts > 0 ? &leader->solution : NULL, &found.solution) != MX_NLP_CONVERGED)
            return false;
        if (found.solution.objective < leader->solution.objective)
            *leader = found;
    }
    return leader->solution.objective < INFINITY &&
           mx_starts_next_infeasible(&search->survey, leader->solution.objective).seed < 0;
}

/* True if that point meets the phase constraints too. */
static bool search_freely(mx_search *search, first_search *first) {
    first->met_edge = false;
    if (!solve_from_seeds_freely(search, 0, first) || !adopt(search, &first->leader, &first->split))
        return false;
    return !first->met_edge || (solve_from_seeds_freely(search, 1, first) &&
                                (!beats_best(search, first->leader.solution.objective) ||
                                 adopt(search, &first->leader, &first->split)));
}

static void descend_from_seeds(mx_search *search) {
    mx_survey *survey = &search->survey;
    int feasible_left = MAX_FEASIBLE_STARTS, infeasible_left = MAX_INFEASIBLE_STARTS;
    for (;;) {
        mx_start start = {.seed = -1};
        if (feasible_left > 0)
            start = mx_starts_next_feasible(survey, search->best.objective);
        bool feasible = start.seed >= 0;
        if (!feasible && infeasible_left > 0)
            start = mx_starts_next_infeasible(survey, search->best.objective);
        if (start.seed < 0)
            break;
        (*(feasible ? &feasible_left : &infeasible_left))--;
        mx_point x;
        mx_starts_prepare(survey, start, x);
        if (!descend(search, x, feasible) && feasible)
            search->unsettled = mx_min(search->unsettled, survey->objective[start.seed]);
    }
}

static void descend_from_leader(mx_search *search, const first_search *first) {
    mx_subproblem *subproblem = search->subproblem;
    subproblem->cut_count = 0;
    if (first->split.host >= 0) {
        mx_subproblem_add_cut(subproblem, &first->split);
        descend(search, first->leader.solution.x, false);
    } else if (search->problem->gap_sides) {
        int solves_left = MAX_BRANCH_SOLVES;
        branch_on_gaps(search, first->leader.solution.x, &solves_left);
        if (search->best.objective < INFINITY)
            branch_on_gaps(search, search->best.x, &solves_left);
    }
}

static void search_thoroughly(mx_search *search, const first_search *first) {
    search->subproblem->thorough = true;
    for (int sweep = 1; sweep < search->problem->sweep_count; sweep++) {
        scan(search, sweep);
        if (first->split.host >= 0)
            mx_survey_add_split(&search->survey, &first->split);
        descend_from_seeds(search);
    }
    if (beats_best(search, first->leader.solution.objective))
        descend_from_leader(search, first);
    descend_across_cuts(search);
}

static void begin(mx_search *search, mx_record *record) {
    mx_record_reset(record, MX_STATUS_INFEASIBLE);
    search->record = record;
    search->best.objective = search->unsettled = INFINITY;
    search->best_cut_count = search->iterations = 0;
}

void mx_search_run(mx_search *search, mx_record *record) {
    first_search first;
    first.leader.solution.objective = INFINITY;
    first.split.host = -1;
    begin(search, record);
    if (search->subproblem->thorough || !search_freely(search, &first))
        search_thoroughly(search, &first);
    /* Seeds are approximate, so one has to be clearly better to show that the answer is wrong. */
    if (search->unsettled + 1e-2 * (1 + fabs(search->unsettled)) < search->best.objective)
        mx_record_reset(record, MX_STATUS_FAILED);
    record->iterations = search->iterations;
}

void mx_search_from(mx_search *search, const double *start, mx_record *record) {
    begin(search, record);
    search->subproblem->thorough = true;
    scan(search, 1);
    descend(search, start, true);
    record->iterations = search->iterations;
}

void mx_search_confirm(mx_search *search) {
    if (search->record->status != MX_STATUS_OPTIMAL || search->record->solved_by == MX_SOLVED_BY_IPOPT)
        return;
    mx_subproblem *subproblem = search->subproblem;
    subproblem->thorough = search->best_thorough;
    subproblem->cut_count = search->best_cut_count;
    memcpy(subproblem->cuts, search->best_cuts, (size_t)subproblem->cut_count * sizeof(mx_cut));
    candidate found = {search->best, MX_SOLVED_BY_IPOPT};
    mx_nlp nlp;
    mx_split split;
    search->problem->define(subproblem, found.solution.x, &nlp);
    mx_nlp_outcome outcome =
        mx_ipopt_solve_dense(&nlp, subproblem->study, search->ipopt, &found.solution, &search->iterations);
    if (outcome == MX_NLP_CONVERGED &&
        found.solution.objective < search->best.objective + 1e-8 * (1 + fabs(search->best.objective)))
        adopt(search, &found, &split);
    search->record->iterations = search->iterations;
}
