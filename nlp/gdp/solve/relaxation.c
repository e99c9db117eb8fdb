#include "nlp/gdp/solve/relaxation.h"

#include <stdlib.h>

#include "core/base/clock.h"
#include "core/base/memory.h"
#include "nlp/gdp/solve/working_set.h"

enum { ATTEMPTS_PER_START = 3 };
static const double SAME_COST = 1e-6, FAVOURED_SHARE = 0.9;

static void spread_around(const mx_gdp_model *model, int favoured, double *point) {
    int count = model->compounds->candidate_count;
    double *shares = mx_allocate((size_t)count, sizeof *shares);
    for (int c = 0; c < count; c++)
        shares[c] = (1 - FAVOURED_SHARE) / count + (c == favoured ? FAVOURED_SHARE : 0);
    mx_gdp_model_spread(model, shares, point);
    free(shares);
}

/* Takes the solution, unless it is one of those found already. */
static bool insert(mx_gdp_relaxations *found, mx_gdp_solution solution) {
    for (int i = 0; i < found->count; i++)
        if (fabs(solution.cost - found->optima[i].cost) < SAME_COST)
            return false;
    found->optima = mx_reallocate(found->optima, (size_t)found->count + 1, sizeof solution);
    int place = found->count++;
    for (; place > 0 && found->optima[place - 1].cost > solution.cost; place--)
        found->optima[place] = found->optima[place - 1];
    found->optima[place] = solution;
    return true;
}

/* The first attempt favours no candidate, and each later one another, from evenly along the list. */
static mx_gdp_relaxations relax_whole_list(const mx_gdp_model *model, mx_gdp_functions *functions, int starts,
                                           double deadline) {
    mx_gdp_relaxations found = {0};
    int count = model->compounds->candidate_count;
    int favoured = (int)fmin(count, (double)starts * ATTEMPTS_PER_START - 1);
    bool *none_fixed = mx_allocate((size_t)functions->column_count, sizeof *none_fixed);
    for (int attempt = 0; attempt <= favoured && mx_clock_seconds() < deadline; attempt++) {
        mx_gdp_solution solution = mx_gdp_solution_create(functions);
        if (attempt == 0)
            mx_gdp_model_spread(model, NULL, solution.point);
        else
            spread_around(model, (2 * attempt - 1) * count / (2 * favoured), solution.point);
        if (mx_gdp_subproblem_solve(functions, model->study, none_fixed, deadline, &solution) !=
                MX_IPOPT_CONVERGED ||
            !insert(&found, solution))
            mx_gdp_solution_free(&solution);
    }
    free(none_fixed);
    return found;
}

mx_gdp_relaxations mx_gdp_relaxations_find(const mx_gdp_model *model, mx_gdp_functions *functions, int starts,
                                           double deadline) {
    mx_gdp_relaxations found = {0};
    int sets = mx_gdp_working_set_count(model);
    for (int set = 0, solved = 0; set < sets && solved < starts && mx_clock_seconds() < deadline; set++) {
        mx_gdp_solution solution = mx_gdp_solution_create(functions);
        bool converged = mx_gdp_working_set_relax(model, functions, set, deadline, &solution);
        solved += converged;
        if (!converged || !insert(&found, solution))
            mx_gdp_solution_free(&solution);
    }
    /* Under tight limits every working set may be infeasible. One start's attempts are then slow enough. */
    return found.count > 0 ? found : relax_whole_list(model, functions, sets > 0 ? 1 : starts, deadline);
}

void mx_gdp_relaxations_free(mx_gdp_relaxations *relaxations) {
    for (int i = 0; i < relaxations->count; i++)
        mx_gdp_solution_free(&relaxations->optima[i]);
    free(relaxations->optima);
}
