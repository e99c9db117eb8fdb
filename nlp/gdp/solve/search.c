/* Outer approximation with equality relaxation and an augmented penalty (Viswanathan and Grossmann, 1990). */
#include <stdlib.h>
#include <string.h>

#include "core/base/clock.h"
#include "core/base/memory.h"
#include "nlp/gdp/binaries.h"
#include "nlp/gdp/solve/master.h"
#include "nlp/gdp/solve/relaxation.h"
#include "nlp/gdp/solve/steering.h"
#include "nlp/gdp/solve/working_set.h"
#include "nlp/solvers/solver.h"

enum {
    STALL_LIMIT = 3, /* a start ends after this many subsets in a row that do not beat its best */
    ROUNDINGS = 5,   /* of each optimum of a long list's relaxation */
    ANALOGUES_PER_SOLVENT = 3,
    LEAST_VISIT_LIMIT = 5,
};
/* Of the time limit, so that hard relaxations leave time to find a blend. */
static const double RELAXATION_SHARE = 0.4;
/* The weight of a proposed blend against the even one. Eq. 7 can leave an optimum a narrow basin. */
static const double TRUST_IN_MASTER = 0.9, TRUST_IN_STEERING = 0.997;
static const double LEAST_IMPROVEMENT = 1e-9;
/* For keeping one of the incumbent's solvents, times 1 + its cost: more than the tangents promise elsewhere.
 */
static const double KEEPING_REWARD = 10;
/* Times 1 + the cost: what a pass over the analogues must gain for another to follow. */
static const double LEAST_PASS_GAIN = 1e-3;

typedef struct {
    const mx_gdp_model *model;
    const mx_gdp_settings *settings;
    double deadline, visit_limit;
    mx_gdp_answer *answer;
    mx_gdp_functions *functions;
    mx_gdp_master *master;
    double *proposal;                         /* the master's solution */
    mx_gdp_solution trial, latest, incumbent; /* one NLP; the best of a subset's; the best of all */
    mx_record start_best;                     /* of this start's subsets */
    double start_cost;
    unsigned short seed[3];
    bool long_list; /* too long to relax whole */
    bool exhausted; /* the cuts leave no subset */
} search;

/* Integer cuts alone would go through a short list one subset at a time, and that is `mixenum run`'s job. */
static double half_of_the_subsets(const mx_gdp_model *model) {
    int required = mx_study_count_required(model->study);
    double total = 0, ways = 1;
    for (int size = required; size <= model->variant.max_size; size++) {
        total += size >= model->variant.min_size ? ways : 0;
        ways = ways * (model->compounds->candidate_count - size) / (size - required + 1);
    }
    return fmax(LEAST_VISIT_LIMIT, floor(total / 2));
}

static bool out_of_time(search *s) {
    s->answer->timed_out = s->answer->timed_out || mx_clock_seconds() > s->deadline;
    return s->answer->timed_out;
}

static bool may_continue(search *s) {
    bool seen_enough = s->answer->subsets_visited >= s->visit_limit && isfinite(s->incumbent.cost);
    return !s->exhausted && !seen_enough && !out_of_time(s);
}

static void copy_solution(const search *s, const mx_gdp_solution *from, mx_gdp_solution *to) {
    memcpy(to->point, from->point, (size_t)s->functions->column_count * sizeof(double));
    memcpy(to->multipliers, from->multipliers, (size_t)s->functions->row_count * sizeof(double));
    to->cost = from->cost;
}

/* Part of the way from the even blend to the master's, which is often at a corner. */
static void starting_blend(const mx_record *proposed, double weight, double *blend) {
    double total = 0;
    for (int slot = 0; slot < proposed->size; slot++) {
        blend[slot] = (1 - weight) / proposed->size + weight * fmax(0, proposed->blend[slot]);
        total += blend[slot];
    }
    for (int slot = 0; slot < proposed->size; slot++)
        blend[slot] /= total;
}

/* Leaves the best solution in s->latest, whose cost is infinite if there is none. */
static mx_status solve_subset(search *s, const mx_record *proposed, double trust) {
    const double weights[] = {trust, 0};
    mx_status status = MX_STATUS_FAILED;
    s->latest.cost = INFINITY;
    for (size_t i = 0; i < (proposed->size > 1 ? MX_COUNT_OF(weights) : 1); i++) {
        double blend[MX_MAX_SIZE];
        starting_blend(proposed, weights[i], blend);
        mx_binaries_place(s->model, proposed, s->trial.point);
        mx_gdp_model_guess(s->model, proposed->size, blend, s->trial.point);
        mx_ipopt_outcome outcome =
            mx_gdp_subproblem_solve(s->functions, s->model->study, NULL, s->deadline, &s->trial);
        if (outcome == MX_IPOPT_CONVERGED && s->trial.cost < s->latest.cost)
            copy_solution(s, &s->trial, &s->latest);
        else if (outcome == MX_IPOPT_INFEASIBLE)
            status = MX_STATUS_INFEASIBLE;
    }
    return isfinite(s->latest.cost) ? MX_STATUS_OPTIMAL : status;
}

static void record_visit(search *s, mx_record *visited, mx_status status) {
    if (status == MX_STATUS_OPTIMAL)
        mx_gdp_model_read(s->model, s->latest.point, visited);
    else
        mx_record_reset(visited, status);
    s->answer->subsets_visited++;
    s->answer->subsets_failed += status == MX_STATUS_FAILED;
    if (s->latest.cost < s->start_cost) {
        s->start_cost = s->latest.cost;
        s->start_best = *visited;
    }
    if (s->latest.cost < s->incumbent.cost) {
        copy_solution(s, &s->latest, &s->incumbent);
        s->answer->record = *visited;
    }
    if (s->settings->on_visit)
        s->settings->on_visit(s->settings->context, s->answer->starts, visited);
}

/* One major iteration: a master problem, then the subset that it proposes. False if there is none. A master
 * without tangents knows no good blend, so its steering gives one; that may be NULL. */
static bool iterate(search *s, const double *cost, const mx_gdp_steering *steering) {
    mx_record proposed;
    s->answer->iterations++;
    bool solved = mx_gdp_master_solve(s->master, false, cost, s->deadline - mx_clock_seconds(), s->proposal);
    if (out_of_time(s) || !solved || !mx_gdp_model_read(s->model, s->proposal, &proposed))
        return false;
    if (steering)
        mx_gdp_steering_blend(s->model, steering, &proposed);
    mx_status status = solve_subset(s, &proposed, steering ? TRUST_IN_STEERING : TRUST_IN_MASTER);
    if (out_of_time(s) && status != MX_STATUS_OPTIMAL)
        return false;
    record_visit(s, &proposed, status);
    mx_gdp_master_exclude(s->master, s->proposal);
    return true;
}

/* The model is not convex, so a tangent may cut off better subsets. Hence the master's value is no bound to
 * stop on, and the tangents from before the latest improvement are dropped. */
static void descend(search *s, const mx_gdp_solution *start, double best) {
    mx_gdp_master_linearize(s->master, start);
    for (int stalled = 0; stalled < STALL_LIMIT && may_continue(s) && iterate(s, s->functions->cost, NULL);) {
        stalled = s->latest.cost < best - LEAST_IMPROVEMENT ? 0 : stalled + 1;
        if (stalled == 0 && isfinite(best))
            mx_gdp_master_drop_tangents(s->master);
        best = fmin(best, s->latest.cost);
        if (isfinite(s->latest.cost))
            mx_gdp_master_linearize(s->master, &s->latest);
    }
    mx_gdp_master_drop_tangents(s->master);
}

/* Tangents hold only near their point, but a master leaps far. A reward keeps it to the subsets that add a
 * solvent to the incumbent's, or swap or drop one. */
static void visit_neighbours(search *s) {
    const mx_gdp_model *model = s->model;
    const mx_record *centre = &s->answer->record;
    double *cost = mx_gdp_model_point(model), best = s->incumbent.cost;
    memcpy(cost, s->functions->cost, (size_t)s->functions->column_count * sizeof *cost);
    for (int i = 0; i < centre->size; i++)
        mx_gdp_steering_charge(model, mx_compounds_candidate(model->compounds, centre->solvents[i]),
                               -KEEPING_REWARD * (1 + fabs(best)), cost);
    mx_gdp_master_linearize(s->master, &s->incumbent);
    for (int visits = 0; visits < STALL_LIMIT && may_continue(s) && iterate(s, cost, NULL);)
        visits = s->incumbent.cost < best - LEAST_IMPROVEMENT ? STALL_LIMIT : visits + 1;
    mx_gdp_master_drop_tangents(s->master);
    free(cost);
}

/* Frees the steering. */
static void visit_steered(search *s, mx_gdp_steering steering, int count) {
    for (int visits = 0; visits < count && may_continue(s) && iterate(s, steering.cost, &steering);)
        visits++;
    mx_gdp_steering_free(&steering);
}

/* The last slot, if the solvent has gone. */
static int slot_of(const mx_record *record, int solvent) {
    int slot = 0;
    while (slot < record->size - 1 && record->solvents[slot] != solvent)
        slot++;
    return slot;
}

/* Tangents favour the most extreme candidates, so on a long list they pass over a good solvent's close
 * relatives. */
static void visit_analogues(search *s) {
    const mx_solvent *solvents = s->model->study->solvents;
    const mx_record *best = &s->start_best;
    for (double before = INFINITY; s->start_cost + LEAST_PASS_GAIN * (1 + fabs(s->start_cost)) < before;) {
        before = s->start_cost;
        mx_record centre = *best;
        for (int i = 0; i < centre.size; i++)
            if (!solvents[centre.solvents[i]].required)
                visit_steered(
                    s, mx_gdp_steering_replace(s->model, best, slot_of(best, centre.solvents[i]), best->size),
                    ANALOGUES_PER_SOLVENT);
    }
    /* The scarcest solvent may be there only to fill its slot. */
    int scarcest = -1;
    for (int i = 0; i < best->size; i++)
        if (!solvents[best->solvents[i]].required && (scarcest < 0 || best->blend[i] < best->blend[scarcest]))
            scarcest = i;
    if (scarcest >= 0 && best->size > s->model->variant.min_size)
        visit_steered(s, mx_gdp_steering_replace(s->model, best, scarcest, best->size - 1), 1);
}

/* The master, with random costs on the binaries, draws a subset that the logic and the cuts allow. */
static void start_from_random_subset(search *s) {
    const mx_gdp_functions *f = s->functions;
    double *cost = mx_gdp_model_point(s->model);
    for (int j = f->column_count - f->binary_count; j < f->column_count; j++)
        cost[j] = erand48(s->seed) - 1;
    s->exhausted = !iterate(s, cost, NULL);
    if (!s->exhausted && isfinite(s->latest.cost))
        descend(s, &s->latest, s->latest.cost);
    free(cost);
}

static void run_starts(search *s, int count) {
    double now = mx_clock_seconds(), restarted_at = INFINITY;
    mx_gdp_relaxations relaxations =
        mx_gdp_relaxations_find(s->model, s->functions, count, now + RELAXATION_SHARE * (s->deadline - now));
    if (relaxations.count > 0)
        s->answer->relaxation = mx_gdp_model_objective(s->model, relaxations.optima[0].point);

    for (int used = 0; s->answer->starts < count && may_continue(s);) {
        s->answer->starts++;
        s->start_cost = INFINITY;
        if (s->incumbent.cost < restarted_at) {
            restarted_at = s->incumbent.cost;
            visit_neighbours(s);
            descend(s, &s->incumbent, s->incumbent.cost);
        } else if (used < relaxations.count && s->long_list) {
            visit_steered(s, mx_gdp_steering_round(s->model, relaxations.optima[used++].point), ROUNDINGS);
        } else if (used < relaxations.count) {
            descend(s, &relaxations.optima[used++], INFINITY);
        } else {
            start_from_random_subset(s);
        }
        if (s->long_list && isfinite(s->start_cost))
            visit_analogues(s);
    }
    mx_gdp_relaxations_free(&relaxations);
}

static mx_code search_model(const mx_gdp_model *model, const mx_gdp_settings *settings, double deadline,
                            mx_gdp_answer *answer, mx_error *error) {
    search s = {
        .model = model, .settings = settings, .deadline = deadline, .answer = answer, .seed = {1, 2, 3}};
    if (mx_gdp_functions_create(model, &s.functions, error) != MX_OK)
        return MX_RUNTIME_FAILURE;
    s.visit_limit = settings->starts > 0 ? INFINITY : half_of_the_subsets(model);
    s.long_list = mx_gdp_working_set_count(model) > 0;
    s.master = mx_gdp_master_create(s.functions, s.long_list);
    s.proposal = mx_gdp_model_point(model);
    mx_gdp_solution *solutions[] = {&s.trial, &s.latest, &s.incumbent};
    for (size_t i = 0; i < MX_COUNT_OF(solutions); i++)
        *solutions[i] = mx_gdp_solution_create(s.functions);

    *answer = (mx_gdp_answer){.relaxation = NAN};
    run_starts(&s, settings->starts > 0 ? settings->starts : MX_GDP_DEFAULT_STARTS);
    if (answer->record.size == 0) {
        bool broke_down = answer->subsets_visited > 0 && answer->subsets_failed == answer->subsets_visited;
        mx_record_reset(&answer->record, broke_down ? MX_STATUS_FAILED : MX_STATUS_INFEASIBLE);
    }

    for (size_t i = 0; i < MX_COUNT_OF(solutions); i++)
        mx_gdp_solution_free(solutions[i]);
    free(s.proposal);
    mx_gdp_master_free(s.master);
    mx_gdp_functions_free(s.functions);
    return MX_OK;
}

mx_code mx_gdp_solve(const mx_study *study, mx_gdp_variant variant, const mx_gdp_settings *settings,
                     mx_gdp_answer *answer, mx_error *error) {
    double began = mx_clock_seconds(),
           deadline = settings->time_limit > 0 ? began + settings->time_limit : INFINITY;
    mx_gdp_model *model;
    mx_code code = mx_gdp_model_create(study, variant, &model, error);
    if (code == MX_OK)
        code = search_model(model, settings, deadline, answer, error);
    if (code == MX_OK) {
        answer->dimensions = mx_program_dimensions(&model->program);
        if (answer->record.status == MX_STATUS_OPTIMAL) {
            mx_solver *solver = mx_solver_create(study);
            mx_solver_recheck(solver, &answer->record); /* for its stability flags */
            mx_solver_free(solver);
        }
        answer->seconds = mx_clock_seconds() - began;
    }
    mx_gdp_model_free(model);
    return code;
}
