#include "nlp/gdp/solve/working_set.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/clock.h"
#include "core/base/memory.h"
#include "nlp/gdp/rule_rows.h"
#include "nlp/gdp/solve/master.h"

enum { LONGEST_WHOLE_LIST = 16, FIRST_SET_SIZE = MX_MAX_SIZE, MOST_ROUNDS = 6 };
static const double LEAST_GAIN = 1e-6;
/* A candidate whose binaries sum to less is unused. */
static const double LEAST_USE = 1e-5;
/* Times 1 + the cost. It holds the linear program to the largest size: the others have no tangents. */
static const double SIZE_REWARD = 1e3;

typedef struct {
    const mx_gdp_model *model;
    mx_gdp_functions *functions;
    double deadline;
    bool *members; /* by candidate */
} working_set;

int mx_gdp_working_set_count(const mx_gdp_model *model) {
    int count = model->compounds->candidate_count;
    return count > LONGEST_WHOLE_LIST ? count / FIRST_SET_SIZE : 0;
}

static void fix(const mx_expr *binary, double value, double *point, bool *fixed) {
    *mx_expr_at(binary, point) = value;
    fixed[binary->variable->column] = true;
}

static bool solve(const working_set *set, mx_gdp_solution *solution) {
    const mx_gdp_model *model = set->model;
    int largest = model->variant.max_size;
    bool *fixed = mx_allocate((size_t)set->functions->column_count, sizeof *fixed);
    for (int c = 0; c < model->compounds->candidate_count; c++)
        for (int slot = 0; !set->members[c] && slot < largest; slot++)
            fix(model->assigned[slot][c], 0, solution->point, fixed);
    /* In a hull, Ipopt barely converges while a size's binary nears 0. Fixing them removes the copies too. */
    for (int size = model->variant.min_size; size <= largest; size++)
        if (model->has_size[size]->variable)
            fix(model->has_size[size], size == largest, solution->point, fixed);
    mx_ipopt_outcome outcome =
        mx_gdp_subproblem_solve(set->functions, model->study, fixed, set->deadline, solution);
    free(fixed);
    return outcome == MX_IPOPT_CONVERGED;
}

/* Solves again from an optimum, which is replaced only by a better one. */
static bool improve(const working_set *set, mx_gdp_solution *optimum) {
    mx_gdp_solution trial = mx_gdp_solution_create(set->functions);
    memcpy(trial.point, optimum->point, (size_t)set->functions->column_count * sizeof *trial.point);
    bool better = solve(set, &trial) && trial.cost < optimum->cost - LEAST_GAIN;
    mx_gdp_solution_free(better ? optimum : &trial);
    if (better)
        *optimum = trial;
    return better;
}

static bool is_used(const mx_gdp_model *model, int candidate, const double *point) {
    return mx_expr_evaluate(model->used[candidate], point) > LEAST_USE;
}

/* The members become the candidates that the optimum uses, and those that its tangents prefer in the whole
 * list. False if none of them is new. */
static bool price(working_set *set, const mx_gdp_solution *optimum) {
    const mx_gdp_model *model = set->model;
    const mx_expr *largest = model->has_size[model->variant.max_size];
    double *cost = mx_gdp_model_point(model), *preferred = mx_gdp_model_point(model);
    memcpy(cost, set->functions->cost, (size_t)set->functions->column_count * sizeof *cost);
    if (largest->variable)
        *mx_expr_at(largest, cost) -= SIZE_REWARD * (1 + fabs(optimum->cost));
    mx_gdp_master *master = mx_gdp_master_create(set->functions, true);
    mx_gdp_master_linearize(master, optimum);
    bool solved = mx_gdp_master_solve(master, true, cost, set->deadline - mx_clock_seconds(), preferred);
    bool entered = false;
    for (int c = 0; solved && c < model->compounds->candidate_count; c++) {
        entered = entered || (!set->members[c] && is_used(model, c, preferred));
        set->members[c] = is_used(model, c, preferred) || is_used(model, c, optimum->point);
    }
    mx_gdp_master_free(master);
    free(preferred);
    free(cost);
    return entered;
}

/* Every slot holds the members in even shares. */
static void place_start(const working_set *set, double *point) {
    const mx_gdp_model *model = set->model;
    int count = model->compounds->candidate_count, members = 0, largest = model->variant.max_size;
    double blend[MX_MAX_SIZE];
    for (int c = 0; c < count; c++)
        members += set->members[c];
    for (int slot = 0; slot < largest; slot++) {
        blend[slot] = 1.0 / largest;
        for (int c = 0; c < count; c++)
            *mx_expr_at(model->assigned[slot][c], point) = set->members[c] ? 1.0 / members : 0;
    }
    if (model->has_size[largest]->variable)
        *mx_expr_at(model->has_size[largest], point) = 1;
    mx_gdp_model_guess(model, largest, blend, point);
}

bool mx_gdp_working_set_relax(const mx_gdp_model *model, mx_gdp_functions *functions, int first_set,
                              double deadline, mx_gdp_solution *solution) {
    working_set set = {model, functions, deadline,
                       mx_allocate((size_t)model->compounds->candidate_count, sizeof(bool))};
    /* Lists are often sorted by family, so a set is taken from all along it. */
    int stride = mx_gdp_working_set_count(model);
    for (int c = 0, next = first_set; c < model->compounds->candidate_count; c++) {
        set.members[c] =
            c == next || model->study->solvents[model->compounds->candidates[c].solvent].required;
        next += c == next ? stride : 0;
    }
    mx_gdp_add_what_rules_need(model, set.members);
    place_start(&set, solution->point);
    bool solved = solve(&set, solution);
    for (int round = 1; solved && round < MOST_ROUNDS && mx_clock_seconds() < deadline; round++)
        if (!price(&set, solution) || !improve(&set, solution))
            break;
    free(set.members);
    return solved;
}
