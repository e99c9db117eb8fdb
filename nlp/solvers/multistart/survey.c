#include "nlp/solvers/multistart/survey.h"

#include <string.h>

void mx_survey_scan(mx_survey *survey, const mx_sweep *sweep, const mx_lattice *lattice, double to_beat) {
    mx_subproblem *subproblem = survey->subproblem;
    survey->lattice = lattice;
    survey->stacked = sweep->stacked;
    int count = survey->seed_count =
        lattice->count * sweep->scan(subproblem, lattice, to_beat, survey->seeds);
    int infeasible_count = 0;
    survey->split_count = 0;
    survey->tests_stability = subproblem->thorough && subproblem->must_be_stable && survey->hooks->liquids;
    survey->infeasible_seen = -1;
    survey->best_deepened = INFINITY;
    for (int k = 0; k < count; k++) {
        const mx_seed *seed = &survey->seeds[k];
        double violation = isfinite(seed->objective) && seed->violation >= 0 ? seed->violation : INFINITY;
        survey->objective[k] = seed->objective;
        survey->violation[k] = violation;
        survey->hope[k] = NAN;
        survey->feasible_objective[k] = violation == 0 && seed->region == 0 ? seed->objective : INFINITY;
        survey->infeasible[infeasible_count] = k;
        infeasible_count += violation > 0 && violation < INFINITY;
    }
    survey->infeasible_count = infeasible_count;
    memset(survey->visited, false, (size_t)count);
    memset(survey->edge_visited, false, (size_t)count);
    memset(survey->tested, !survey->tests_stability, (size_t)count);
    memset(survey->instability, 0, (size_t)count * sizeof(double));
    memset(survey->worst_split, -1, (size_t)count * sizeof(int));
}

static void compose_liquids(mx_survey *survey) {
    int count = 0;
    for (int k = 0; k < survey->seed_count; k++) {
        if (survey->violation[k] == INFINITY)
            continue;
        survey->hooks->liquids(survey->subproblem, survey->seeds[k].x, survey->liquids[0][count],
                               survey->liquids[1][count]);
        survey->seed_at[count] = k;
        survey->place[k] = count++;
    }
    survey->place_count = count;
    survey->has_potentials[0] = survey->has_potentials[1] = false;
}

MX_BY_COUNT void apply_split(int n, mx_survey *survey, int index) {
    const mx_split *split = &survey->splits[index];
    for (int place = 0; place < survey->place_count; place++) {
        double depth =
            mx_dot(n, split->y, survey->potentials[split->host][place]) - survey->split_energies[index];
        int k = survey->seed_at[place];
        if (!(depth > mx_max(survey->instability[k], MX_STABILITY_TOLERANCE)))
            continue;
        if (survey->violation[k] == 0)
            survey->infeasible[survey->infeasible_count++] = k;
        survey->violation[k] = survey->seeds[k].violation + depth;
        survey->feasible_objective[k] = INFINITY;
        survey->instability[k] = depth;
        survey->worst_split[k] = index;
        survey->best_deepened = mx_min(survey->objective[k], survey->best_deepened);
    }
}

void mx_survey_add_split(mx_survey *survey, const mx_split *split) {
    if (!survey->tests_stability || split->place != 0)
        return;
    const mx_kernels *kernels = survey->subproblem->kernels;
    const mx_mixture *mixture = survey->subproblem->liquid_mixtures[split->host];
    if (survey->split_count == 0)
        compose_liquids(survey);
    if (!survey->has_potentials[split->host])
        kernels->potentials(mixture, survey->place_count, survey->liquids[split->host],
                            survey->potentials[split->host]);
    survey->has_potentials[split->host] = true;
    int index = survey->split_count < MX_MAX_SPLITS ? survey->split_count++ : MX_MAX_SPLITS - 1;
    mx_liquid phase;
    memcpy(phase.x, split->y, sizeof phase.x);
    kernels->expand(mixture, &phase, false);
    survey->splits[index] = *split;
    survey->split_energies[index] = mx_dot(mixture->count, split->y, phase.potential);
    MX_WITH_COUNT(apply_split, mixture->count, survey, index);
}

bool mx_survey_test(mx_survey *survey, int seed) {
    if (survey->tested[seed])
        return true;
    survey->tested[seed] = true;
    mx_vector first, second;
    survey->hooks->liquids(survey->subproblem, survey->seeds[seed].x, first, second);
    const double *liquids[MX_LIQUIDS] = {first, second};
    for (int host = 0; host < MX_LIQUIDS; host++) {
        mx_split split;
        if (mx_subproblem_test_liquid(survey->subproblem, host, liquids, &split) < 0) {
            mx_survey_add_split(survey, &split);
            return false;
        }
    }
    return true;
}
