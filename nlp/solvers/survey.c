#include "nlp/solvers/survey.h"

#include <string.h>

static void compute_potentials(mx_survey *survey) {
    const mx_subproblem *subproblem = survey->subproblem;
    for (int k = 0; k < survey->seed_count; k++)
        survey->hooks->liquids(subproblem, survey->seeds[k].x, survey->liquids[0][k], survey->liquids[1][k]);
    for (int host = 0; host < MX_LIQUIDS; host++)
        subproblem->kernels->potentials(subproblem->liquid_mixtures[host], survey->seed_count,
                                        survey->liquids[host], survey->potentials[host]);
}

void mx_survey_scan(mx_survey *survey, const mx_sweep *sweep, const mx_lattice *lattice, double to_beat) {
    mx_subproblem *subproblem = survey->subproblem;
    survey->lattice = lattice;
    survey->stacked = sweep->stacked;
    survey->seed_count = lattice->count * sweep->scan(subproblem, lattice, to_beat, survey->seeds);
    survey->split_count = 0;
    survey->tests_stability = subproblem->thorough && subproblem->must_be_stable;
    survey->candidates_stale = true;
    for (int k = 0; k < survey->seed_count; k++) {
        const mx_seed *seed = &survey->seeds[k];
        survey->objective[k] = seed->objective;
        survey->violation[k] = isfinite(seed->objective) && seed->violation >= 0 ? seed->violation : INFINITY;
        survey->instability[k] = 0;
        survey->worst_split[k] = -1;
        survey->visited[k] = survey->edge_visited[k] = false;
        survey->tested[k] = !survey->tests_stability;
    }
    if (survey->tests_stability)
        compute_potentials(survey);
}

void mx_survey_add_split(mx_survey *survey, const mx_split *split) {
    if (!survey->tests_stability)
        return;
    const mx_mixture *mixture = survey->subproblem->liquid_mixtures[split->host];
    int index = survey->split_count < MX_MAX_SPLITS ? survey->split_count++ : MX_MAX_SPLITS - 1;
    mx_liquid phase;
    memcpy(phase.x, split->y, sizeof phase.x);
    survey->subproblem->kernels->expand(mixture, &phase, false);
    survey->splits[index] = *split;
    survey->split_energies[index] = mx_dot(mixture->count, split->y, phase.potential);
    survey->candidates_stale = true;
    for (int k = 0; k < survey->seed_count; k++) {
        double depth = mx_survey_depth(survey, index, k);
        if (depth > MX_STABILITY_TOLERANCE && depth > survey->instability[k] &&
            survey->violation[k] < INFINITY) {
            survey->violation[k] = survey->seeds[k].violation + depth;
            survey->instability[k] = depth;
            survey->worst_split[k] = index;
        }
    }
}

bool mx_survey_test(mx_survey *survey, int seed) {
    if (survey->tested[seed])
        return true;
    survey->tested[seed] = true;
    const double *liquids[MX_LIQUIDS] = {survey->liquids[0][seed], survey->liquids[1][seed]};
    for (int host = 0; host < MX_LIQUIDS; host++) {
        mx_split split;
        if (mx_subproblem_test_liquid(survey->subproblem, host, liquids, &split) < 0) {
            mx_survey_add_split(survey, &split);
            return false;
        }
    }
    return true;
}
