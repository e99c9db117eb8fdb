#include "nlp/solvers/starts.h"

#include <string.h>

/* A seed's neighbours in its layer, then those in the layers beside it. */
typedef struct {
    int count, on_face, in_layer, layer_start, beside[2];
    const short *nodes;
} neighbourhood;

static inline neighbourhood neighbours_of(const mx_survey *survey, int seed) {
    int layer = survey->lattice->count, start = seed < layer ? 0 : seed - seed % layer;
    const mx_node *node = &survey->lattice->nodes[seed - start];
    int beside = 0;
    neighbourhood around = {.on_face = node->face_count,
                            .in_layer = node->neighbour_count,
                            .layer_start = start,
                            .nodes = node->neighbours};
    if (survey->stacked && seed >= layer)
        around.beside[beside++] = seed - layer;
    if (survey->stacked && seed + layer < survey->seed_count)
        around.beside[beside++] = seed + layer;
    around.count = around.in_layer + beside;
    return around;
}

static inline int neighbour(const neighbourhood *around, int i) {
    return i < around->in_layer ? around->layer_start + around->nodes[i]
                                : around->beside[i - around->in_layer];
}

/* Where a known split, interpolated, crosses the tangent plane on the way to an infeasible seed. */
static double crossing(const mx_survey *survey, int seed, int beyond) {
    if (survey->seeds[beyond].violation > 0)
        return MX_LIMIT_CROSSING;
    double inside = mx_survey_depth(survey, survey->worst_split[beyond], seed),
           outside = survey->instability[beyond];
    /* Potentials are logarithms of what varies linearly; these approximate 1 - e^inside and e^outside - 1. */
    double room = mx_max(-inside, 0) / (1 + fabs(inside)), excess = outside * (1 + outside);
    return room / (room + excess);
}

/* Extends the edges of an infeasible seed's worse but feasible neighbours towards it. */
static void extend_edges(mx_survey *survey, int beyond) {
    neighbourhood around = neighbours_of(survey, beyond);
    for (int i = 0; i < around.count; i++) {
        int seed = neighbour(&around, i);
        double gain = survey->objective[seed] - survey->objective[beyond];
        if (survey->violation[seed] > 0 || !(gain > 0))
            continue;
        mx_edge *edge = &survey->edges[seed];
        double share = crossing(survey, seed, beyond), objective = survey->objective[seed] - share * gain;
        edge->optimistic = mx_min(edge->optimistic, objective - mx_min(1 - share, MX_EDGE_OPTIMISM) * gain);
        if (objective < edge->objective)
            *edge = (mx_edge){beyond, share, objective, edge->optimistic};
    }
}

/* How much the values change around a seed: more than its basin is likely to gain on it. */
static double variation(const mx_survey *survey, int seed, const double *values) {
    neighbourhood around = neighbours_of(survey, seed);
    double largest = -1;
    for (int i = 0; i < around.count; i++) {
        int other = neighbour(&around, i);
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

static bool is_comparable(const mx_survey *survey, int seed, int other) {
    return survey->violation[other] == 0 && survey->seeds[other].region == survey->seeds[seed].region;
}

typedef enum { DOMINATED, BEST_ON_FACE, BEST } dominance;

static dominance dominance_of(const mx_survey *survey, int seed) {
    neighbourhood around = neighbours_of(survey, seed);
    double own = survey->objective[seed];
    dominance result = BEST;
    for (int i = 0; i < around.count; i++) {
        int other = neighbour(&around, i);
        if (precedes(survey->objective[other], other, own, seed) && is_comparable(survey, seed, other)) {
            if (i < around.on_face || i >= around.in_layer)
                return DOMINATED;
            result = BEST_ON_FACE;
        }
    }
    return result;
}

/* A short cut for most seeds, in a loop without branches. */
static bool is_dominated_on_face(const mx_survey *survey, int seed) {
    neighbourhood around = neighbours_of(survey, seed);
    const double *feasible = survey->feasible_objective + around.layer_start;
    double lowest = INFINITY;
    for (int i = 0; i < around.on_face; i++)
        lowest = mx_min(feasible[around.nodes[i]], lowest);
    return lowest < survey->objective[seed] && survey->seeds[seed].region == 0;
}

/* Lists the feasible seeds that are on the edge of the feasible region or better than their neighbours. */
static void list_candidates(mx_survey *survey) {
    for (int seed = 0; seed < survey->seed_count; seed++) {
        double objective = survey->objective[seed];
        survey->edges[seed] = (mx_edge){-1, 0, objective, objective};
        survey->feasible_objective[seed] =
            survey->violation[seed] == 0 && survey->seeds[seed].region == 0 ? objective : INFINITY;
    }
    for (int seed = 0; seed < survey->seed_count; seed++)
        if (survey->violation[seed] > 0 && survey->violation[seed] < INFINITY)
            extend_edges(survey, seed);
    survey->candidate_count = 0;
    for (int seed = 0; seed < survey->seed_count; seed++)
        if (survey->violation[seed] == 0 &&
            (survey->edges[seed].toward >= 0 ||
             (!is_dominated_on_face(survey, seed) && dominance_of(survey, seed) != DOMINATED)))
            survey->candidates[survey->candidate_count++] = seed;
    survey->candidates_stale = false;
}

/* Close seeds on different faces often have basins of their own, which the lattice is too coarse to part. */
static bool is_node_start(const mx_survey *survey, int seed, double to_beat) {
    dominance rank = survey->visited[seed] ? DOMINATED : dominance_of(survey, seed);
    if (rank != BEST_ON_FACE)
        return rank == BEST && could_beat(survey, seed, to_beat);
    neighbourhood around = neighbours_of(survey, seed);
    double change = 0;
    for (int i = 0; i < around.count; i++) {
        double rise = survey->objective[neighbour(&around, i)] - survey->objective[seed];
        if (survey->violation[neighbour(&around, i)] < INFINITY)
            change = mx_max(change, i < around.on_face ? fabs(rise) : mx_max(-rise, MX_OFF_FACE_GAIN * rise));
    }
    return survey->objective[seed] - change < to_beat;
}

/* Along the edge, optima hide between nodes, so starts are spread over all of it that might win. */
static bool is_edge_start(const mx_survey *survey, int seed, double to_beat) {
    const mx_edge *edge = &survey->edges[seed];
    if (edge->toward < 0 || survey->edge_visited[seed] || !could_beat(survey, seed, to_beat))
        return false;
    neighbourhood around = neighbours_of(survey, seed);
    bool best_on_edge = true, uncovered = edge->optimistic < to_beat;
    for (int i = 0; i < around.count; i++) {
        int other = neighbour(&around, i);
        if (is_comparable(survey, seed, other) && survey->edges[other].toward >= 0) {
            best_on_edge &= precedes(edge->objective, seed, survey->edges[other].objective, other);
            uncovered &= !survey->edge_visited[other];
        }
    }
    return best_on_edge || uncovered;
}

static bool is_infeasible_start(const mx_survey *survey, int seed, double to_beat) {
    neighbourhood around = neighbours_of(survey, seed);
    for (int i = 0; i < around.count; i++) {
        int other = neighbour(&around, i);
        if (precedes(survey->violation[other], other, survey->violation[seed], seed) &&
            survey->seeds[other].region == survey->seeds[seed].region)
            return false;
    }
    return could_beat(survey, seed, to_beat) &&
           survey->violation[seed] <
               MX_VIOLATION_SLACK + MX_VIOLATION_REACH * variation(survey, seed, survey->violation);
}

/* The place of the most promising candidate in the list. */
static int best_candidate(const mx_survey *survey) {
    const int *seeds = survey->candidates;
    int best = 0;
    for (int k = 1; k < survey->candidate_count; k++)
        if (survey->edges[seeds[k]].objective < survey->edges[seeds[best]].objective)
            best = k;
    return best;
}

/* Tests the best seeds until one is stable. That finds most splits before candidates are listed. */
static void rule_out_unstable_seeds(mx_survey *survey) {
    int best = -1;
    do {
        double lowest = INFINITY;
        best = -1;
        for (int k = 0; k < survey->seed_count; k++) {
            if (survey->objective[k] < lowest && survey->violation[k] == 0) {
                lowest = survey->objective[k];
                best = k;
            }
        }
    } while (best >= 0 && !mx_survey_test(survey, best));
}

mx_start mx_starts_next_feasible(mx_survey *survey, double to_beat) {
    if (survey->tests_stability && survey->candidates_stale && to_beat == INFINITY)
        rule_out_unstable_seeds(survey);
    for (;;) {
        if (survey->candidates_stale)
            list_candidates(survey);
        if (survey->candidate_count == 0)
            return (mx_start){-1, false};
        int place = best_candidate(survey), seed = survey->candidates[place];
        bool at_edge = is_edge_start(survey, seed, to_beat);
        if (!at_edge && !is_node_start(survey, seed, to_beat)) {
            survey->candidates[place] = survey->candidates[--survey->candidate_count];
        } else if (mx_survey_test(survey, seed)) {
            (at_edge ? survey->edge_visited : survey->visited)[seed] = true;
            return (mx_start){seed, at_edge};
        }
    }
}

mx_start mx_starts_next_infeasible(mx_survey *survey, double to_beat) {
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
    return (mx_start){best, false};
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

void mx_starts_prepare(const mx_survey *survey, mx_start start, double *x) {
    int seed = start.seed;
    const mx_edge *edge = &survey->edges[seed];
    bool on_edge = survey->violation[seed] == 0 && edge->toward >= 0;
    memcpy(x, survey->seeds[seed].x, sizeof(mx_point));
    if (start.at_edge) {
        /* A limit is best met from outside, past any hump; a binodal is safer from inside. */
        const mx_seed *beyond = &survey->seeds[edge->toward];
        double share = beyond->violation > 0 && beyond->region == survey->seeds[seed].region
                           ? 1
                           : MX_BINODAL_APPROACH * edge->share;
        for (int j = 0; j < MX_MAX_VARIABLES; j++)
            x[j] += share * (beyond->x[j] - x[j]);
    }
    survey->subproblem->cut_count = 0;
    if (!survey->tests_stability)
        return;
    neighbourhood around = neighbours_of(survey, seed);
    offer_cut(survey, seed, on_edge ? edge->toward : seed);
    for (int i = 0; i < around.count; i++)
        if (survey->objective[neighbour(&around, i)] < survey->objective[seed])
            offer_cut(survey, seed, neighbour(&around, i));
}
