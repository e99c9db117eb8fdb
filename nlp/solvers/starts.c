#include "nlp/solvers/starts.h"

#include <string.h>

typedef struct {
    int count, seeds[MX_MAX_NEIGHBOURS + 2];
} neighbourhood;

static void find_neighbours(const mx_survey *survey, int seed, neighbourhood *around) {
    int layer = survey->lattice->count, start = seed < layer ? 0 : seed - seed % layer;
    const mx_node *node = &survey->lattice->nodes[seed - start];
    int count = node->neighbour_count;
    for (int i = 0; i < count; i++)
        around->seeds[i] = start + node->neighbours[i];
    if (survey->stacked && seed >= layer)
        around->seeds[count++] = seed - layer;
    if (survey->stacked && seed + layer < survey->seed_count)
        around->seeds[count++] = seed + layer;
    around->count = count;
}

/* Where a known split, interpolated, crosses the tangent plane on the way to an infeasible seed. */
static double crossing(const mx_survey *survey, int seed, int beyond) {
    if (survey->seeds[beyond].violation > 0)
        return 0.5;
    double inside = mx_survey_depth(survey, survey->worst_split[beyond], seed),
           outside = survey->instability[beyond];
    /* Potentials are logarithms of what varies linearly; these approximate 1 - e^inside and e^outside - 1. */
    double room = mx_max(-inside, 0) / (1 + fabs(inside)), excess = outside * (1 + outside);
    return room / (room + excess);
}

static void find_frontiers(mx_survey *survey) {
    for (int seed = 0; seed < survey->seed_count; seed++)
        survey->frontiers[seed] = (mx_frontier){-1, 0, survey->objective[seed], survey->objective[seed]};
    survey->frontiers_stale = false;
    for (int seed = 0; seed < survey->seed_count; seed++) {
        if (survey->violation[seed] > 0)
            continue;
        neighbourhood around;
        find_neighbours(survey, seed, &around);
        mx_frontier *frontier = &survey->frontiers[seed];
        for (int i = 0; i < around.count; i++) {
            int other = around.seeds[i];
            double gain = survey->objective[seed] - survey->objective[other];
            if (survey->violation[other] == 0 || survey->violation[other] == INFINITY || !(gain > 0))
                continue;
            double share = crossing(survey, seed, other), objective = survey->objective[seed] - share * gain;
            frontier->optimistic = mx_min(frontier->optimistic, objective - mx_min(1 - share, 0.5) * gain);
            if (objective < frontier->objective)
                *frontier = (mx_frontier){other, share, objective, frontier->optimistic};
        }
    }
}

/* How much the values change around a seed: more than its basin is likely to gain on it. */
static double variation(const mx_survey *survey, int seed, const double *values) {
    neighbourhood around;
    find_neighbours(survey, seed, &around);
    double largest = -1;
    for (int i = 0; i < around.count; i++) {
        int other = around.seeds[i];
        if (survey->violation[other] < INFINITY)
            largest = mx_max(largest, fabs(values[other] - values[seed]));
    }
    return largest < 0 ? INFINITY : largest;
}

static bool precedes(double value, int seed, double other_value, int other) {
    return value < other_value || (value == other_value && seed < other);
}

static bool could_beat(const mx_survey *survey, int seed, double to_beat) {
    return survey->objective[seed] - variation(survey, seed, survey->objective) < to_beat;
}

static bool is_feasible_start(const mx_survey *survey, int seed, double to_beat) {
    neighbourhood around;
    find_neighbours(survey, seed, &around);
    const mx_frontier *frontier = &survey->frontiers[seed];
    bool on_edge = frontier->toward >= 0, best_node = true, best_edge = on_edge;
    bool uncovered = on_edge && frontier->optimistic < to_beat;
    for (int i = 0; i < around.count && (best_node || best_edge || uncovered); i++) {
        int other = around.seeds[i];
        if (survey->violation[other] > 0 || survey->seeds[other].region != survey->seeds[seed].region)
            continue;
        best_node &= precedes(survey->objective[seed], seed, survey->objective[other], other);
        if (survey->frontiers[other].toward >= 0) {
            best_edge &= precedes(frontier->objective, seed, survey->frontiers[other].objective, other);
            uncovered &= !survey->visited[other];
        }
    }
    return uncovered || ((best_node || best_edge) && could_beat(survey, seed, to_beat));
}

static bool is_infeasible_start(const mx_survey *survey, int seed, double to_beat) {
    neighbourhood around;
    find_neighbours(survey, seed, &around);
    for (int i = 0; i < around.count; i++) {
        int other = around.seeds[i];
        if (precedes(survey->violation[other], other, survey->violation[seed], seed) &&
            survey->seeds[other].region == survey->seeds[seed].region)
            return false;
    }
    return could_beat(survey, seed, to_beat) &&
           survey->violation[seed] < 1.5 * variation(survey, seed, survey->violation);
}

int mx_starts_next_feasible(mx_survey *survey, double to_beat) {
    int best = -1;
    do {
        if (survey->frontiers_stale)
            find_frontiers(survey);
        best = -1;
        double lowest = INFINITY;
        for (int k = 0; k < survey->seed_count; k++) {
            if (survey->violation[k] == 0 && survey->frontiers[k].objective < lowest && !survey->visited[k] &&
                is_feasible_start(survey, k, to_beat)) {
                best = k;
                lowest = survey->frontiers[k].objective;
            }
        }
    } while (best >= 0 && !mx_survey_test(survey, best));
    if (best >= 0)
        survey->visited[best] = true;
    return best;
}

int mx_starts_next_infeasible(mx_survey *survey, double to_beat) {
    int best = -1;
    do {
        best = -1;
        double lowest = INFINITY;
        for (int k = 0; k < survey->seed_count; k++) {
            if (survey->violation[k] > 0 && survey->violation[k] < lowest && !survey->visited[k] &&
                is_infeasible_start(survey, k, to_beat)) {
                best = k;
                lowest = survey->violation[k];
            }
        }
    } while (best >= 0 && !mx_survey_test(survey, best));
    if (best >= 0)
        survey->visited[best] = true;
    return best;
}

/* Adds the split that rules a seed out, unless a cut already points the same way from the start. */
static void offer_cut(const mx_survey *survey, int start, int seed) {
    mx_subproblem *subproblem = survey->subproblem;
    if (survey->worst_split[seed] < 0 || subproblem->cut_count >= MX_MAX_CUTS / 2)
        return;
    const mx_split *split = &survey->splits[survey->worst_split[seed]];
    int n = subproblem->liquid_mixtures[split->host]->count;
    double reach = mx_split_separation(n, survey->liquids[split->host][start], split->y);
    for (int k = 0; k < subproblem->cut_count; k++) {
        const mx_split *known = &subproblem->cuts[k].origin;
        if (known->host == split->host && mx_split_separation(n, known->y, split->y) < 0.5 * reach)
            return;
    }
    mx_subproblem_add_cut(subproblem, split);
}

void mx_starts_prepare(const mx_survey *survey, int seed, double *start) {
    const mx_frontier *frontier = &survey->frontiers[seed];
    bool on_edge = survey->violation[seed] == 0 && frontier->toward >= 0;
    memcpy(start, survey->seeds[seed].x, sizeof(mx_point));
    for (int j = 0; on_edge && survey->seeds[frontier->toward].violation == 0 && j < MX_MAX_VARIABLES; j++)
        start[j] += 0.8 * frontier->share * (survey->seeds[frontier->toward].x[j] - start[j]);
    survey->subproblem->cut_count = 0;
    if (!survey->tests_stability)
        return;
    neighbourhood around;
    find_neighbours(survey, seed, &around);
    offer_cut(survey, seed, on_edge ? frontier->toward : seed);
    for (int i = 0; i < around.count; i++)
        if (survey->objective[around.seeds[i]] < survey->objective[seed])
            offer_cut(survey, seed, around.seeds[i]);
}
