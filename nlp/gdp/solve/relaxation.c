#include "nlp/gdp/solve/relaxation.h"

#include <stdlib.h>

#include "core/clock.h"
#include "core/memory.h"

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

mx_gdp_relaxations mx_gdp_relaxations_find(const mx_gdp_model *model, mx_gdp_functions *functions,
                                           int attempts, double deadline) {
    mx_gdp_relaxations found = {0};
    int count = model->compounds->candidate_count, favoured = attempts - 1 < count ? attempts - 1 : count;
    for (int attempt = 0; attempt <= favoured && mx_clock_seconds() < deadline; attempt++) {
        mx_gdp_solution solution = mx_gdp_solution_create(functions);
        if (attempt == 0)
            mx_gdp_model_spread(model, NULL, solution.point);
        else
            spread_around(model, (2 * attempt - 1) * count / (2 * favoured), solution.point);
        if (mx_gdp_subproblem_solve(functions, model->study, true, deadline, &solution) !=
                MX_IPOPT_CONVERGED ||
            !insert(&found, solution))
            mx_gdp_solution_free(&solution);
    }
    return found;
}

void mx_gdp_relaxations_free(mx_gdp_relaxations *relaxations) {
    for (int i = 0; i < relaxations->count; i++)
        mx_gdp_solution_free(&relaxations->optima[i]);
    free(relaxations->optima);
}
