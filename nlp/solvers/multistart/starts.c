#include "nlp/solvers/multistart/starts.h"

#include <stdlib.h>
#include <string.h>

/* The offsets from a seed to its neighbours: in its layer, and in those beside it if they are stacked. */
typedef struct {
    const short *first, *end;
} neighbourhood;

static inline const mx_lattice_node *node_of(const mx_survey *survey, int seed) {
    int layer = survey->lattice->count;
    return &survey->lattice->nodes[seed < layer ? seed : seed % layer];
}

static inline neighbourhood neighbours_of(const mx_survey *survey, int seed) {
    const mx_lattice_node *node = node_of(survey, seed);
    int layer = survey->lattice->count;
    bool above = survey->stacked && seed + layer < survey->seed_count,
         below = survey->stacked && seed >= layer;
    return (neighbourhood){node->offsets + !above, node->offsets + 1 + node->neighbour_count + below};
}

static inline bool is_on_face(const mx_lattice_node *node, const short *offset) {
    return offset > node->offsets && offset <= node->offsets + node->face_count;
}

static inline bool is_off_face(const mx_lattice_node *node, const short *offset) {
    return offset > node->offsets + node->face_count && offset <= node->offsets + node->neighbour_count;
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
    int seeds[MX_MAX_NEIGHBOURS + 2], count = 0;
    for (const short *offset = around.first; offset < around.end; offset++) {
        int seed = seeds[count] = beyond + *offset;
        count += (survey->violation[seed] == 0) & (survey->objective[seed] > survey->objective[beyond]);
    }
    for (int k = 0; k < count; k++) {
        int seed = seeds[k];
        double gain = survey->objective[seed] - survey->objective[beyond];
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
    for (const short *offset = around.first; offset < around.end; offset++) {
        int other = seed + *offset;
        if (survey->violation[other] < INFINITY)
            largest = mx_max(largest, fabs(values[other] - values[seed]));
    }
    return largest < 0 ? INFINITY : largest;
}

static bool precedes(double value, int seed, double other_value, int other) {
    return value < other_value || (value == other_value && seed < other);
}

static bool is_comparable(const mx_survey *survey, int seed, int other) {
    return survey->violation[other] == 0 && survey->seeds[other].region == survey->seeds[seed].region;
}

typedef enum { DOMINATED, BEST_ON_FACE, BEST } dominance;

static dominance dominance_of(const mx_survey *survey, int seed) {
    neighbourhood around = neighbours_of(survey, seed);
    double own = survey->objective[seed];
    dominance result = BEST;
    for (const short *offset = around.first; offset < around.end; offset++) {
        int other = seed + *offset;
        if (precedes(survey->objective[other], other, own, seed) && is_comparable(survey, seed, other)) {
            if (!is_off_face(node_of(survey, seed), offset))
                return DOMINATED;
            result = BEST_ON_FACE;
        }
    }
    return result;
}

/* Keeps the feasible seeds of a layer that are on the edge or that a few neighbours do not beat. That leaves
 * few for the full comparison, and takes no branches. */
static int shortlist(const mx_survey *survey, int layer_start, int *seeds) {
    int count = 0;
    for (int k = 0; k < survey->lattice->count; k++) {
        const double *feasible = &survey->feasible_objective[layer_start + k];
        const short *cross = survey->lattice->nodes[k].cross;
        double lowest = mx_min(mx_min(feasible[cross[0]], feasible[cross[1]]),
                               mx_min(feasible[cross[2]], feasible[cross[3]]));
        int seed = seeds[count] = layer_start + k;
        count += (survey->violation[seed] == 0) &
                 ((lowest >= *feasible) | (*feasible == INFINITY) | (survey->edges[seed].toward >= 0));
    }
    return count;
}

/* A candidate is a feasible seed on the edge of the feasible region, or better than its neighbours. */
static void consider(mx_survey *survey, int seed) {
    if (survey->listed[seed] || (survey->edges[seed].toward < 0 && dominance_of(survey, seed) == DOMINATED))
        return;
    if (isnan(survey->hope[seed]))
        survey->hope[seed] = survey->objective[seed] - variation(survey, seed, survey->objective);
    survey->listed[seed] = true;
    survey->candidates[survey->candidate_count++] = seed;
}

static void list_candidates(mx_survey *survey) {
    for (int seed = 0; seed < survey->seed_count; seed++) {
        survey->edges[seed] = (mx_edge){-1, 0, survey->objective[seed], survey->objective[seed]};
        survey->listed[seed] = false;
    }
    for (int k = 0; k < survey->infeasible_count; k++)
        extend_edges(survey, survey->infeasible[k]);
    int count = 0;
    for (int start = 0; start < survey->seed_count; start += survey->lattice->count)
        count += shortlist(survey, start, survey->candidates + count);
    survey->candidate_count = 0;
    for (int k = 0; k < count; k++)
        consider(survey, survey->candidates[k]);
    survey->infeasible_seen = survey->infeasible_count;
    survey->best_deepened = INFINITY;
}

/* Allows for the seeds that have turned out to be unstable. A split also moves the edges towards those that
 * were known to be, so the list is made afresh once it is used up, if those could win. */
static void update_candidates(mx_survey *survey) {
    for (int k = survey->infeasible_seen; k < survey->infeasible_count; k++)
        extend_edges(survey, survey->infeasible[k]);
    while (survey->infeasible_seen < survey->infeasible_count) {
        int seed = survey->infeasible[survey->infeasible_seen++];
        neighbourhood around = neighbours_of(survey, seed);
        for (const short *offset = around.first; offset < around.end; offset++)
            if (survey->violation[seed + *offset] == 0)
                consider(survey, seed + *offset);
    }
}

/* Close seeds on different faces often have basins of their own, which the lattice is too coarse to part. */
static bool is_node_start(const mx_survey *survey, int seed, double to_beat) {
    dominance rank = survey->visited[seed] ? DOMINATED : dominance_of(survey, seed);
    if (rank != BEST_ON_FACE)
        return rank == BEST;
    neighbourhood around = neighbours_of(survey, seed);
    double change = 0;
    for (const short *offset = around.first; offset < around.end; offset++) {
        double rise = survey->objective[seed + *offset] - survey->objective[seed];
        if (survey->violation[seed + *offset] < INFINITY)
            change = mx_max(change, is_on_face(node_of(survey, seed), offset)
                                        ? fabs(rise)
                                        : mx_max(-rise, MX_OFF_FACE_GAIN * rise));
    }
    return survey->objective[seed] - change < to_beat;
}

/* Along the edge, optima hide between nodes, so starts are spread over all of it that might win. */
static bool is_edge_start(const mx_survey *survey, int seed, double to_beat) {
    const mx_edge *edge = &survey->edges[seed];
    if (edge->toward < 0 || survey->edge_visited[seed])
        return false;
    neighbourhood around = neighbours_of(survey, seed);
    bool best_on_edge = true, uncovered = edge->optimistic < to_beat;
    for (const short *offset = around.first; offset < around.end; offset++) {
        int other = seed + *offset;
        if (is_comparable(survey, seed, other) && survey->edges[other].toward >= 0) {
            best_on_edge &= precedes(edge->objective, seed, survey->edges[other].objective, other);
            uncovered &= !survey->edge_visited[other];
        }
    }
    return best_on_edge || uncovered;
}

/* Until a point is known, each layer that is nearly feasible gets a start: the nearest may lead nowhere. */
static bool is_infeasible_start(const mx_survey *survey, int seed, double to_beat) {
    neighbourhood around = neighbours_of(survey, seed);
    bool by_layer = to_beat == INFINITY && survey->violation[seed] < MX_VIOLATION_SLACK;
    for (const short *offset = around.first; offset < around.end; offset++) {
        int other = seed + *offset;
        if (!(by_layer && abs(*offset) == survey->lattice->count) &&
            precedes(survey->violation[other], other, survey->violation[seed], seed) &&
            survey->seeds[other].region == survey->seeds[seed].region)
            return false;
    }
    return survey->objective[seed] - variation(survey, seed, survey->objective) < to_beat &&
           survey->violation[seed] <
               MX_VIOLATION_SLACK + MX_VIOLATION_REACH * variation(survey, seed, survey->violation);
}

/* Drops the candidates that cannot win. Returns the place of the most promising one left, or -1. */
static int best_candidate(mx_survey *survey, double to_beat) {
    int *seeds = survey->candidates, count = 0, best = -1;
    for (int k = 0; k < survey->candidate_count; k++) {
        seeds[count] = seeds[k];
        count += (survey->hope[seeds[k]] < to_beat) & (survey->violation[seeds[k]] == 0);
    }
    survey->candidate_count = count;
    double lowest = INFINITY;
    for (int k = 0; k < count; k++) {
        best = survey->edges[seeds[k]].objective < lowest ? k : best;
        lowest = mx_min(survey->edges[seeds[k]].objective, lowest);
    }
    return best;
}

/* Tests the best seeds until one is stable. That finds most splits before candidates are listed. */
static void rule_out_unstable_seeds(mx_survey *survey) {
    int best = -1;
    do {
        double lowest = INFINITY;
        best = -1;
        for (int k = 0; k < survey->seed_count; k++) {
            best = survey->feasible_objective[k] < lowest ? k : best;
            lowest = mx_min(survey->feasible_objective[k], lowest);
        }
    } while (best >= 0 && !mx_survey_test(survey, best));
}

mx_start mx_starts_next_feasible(mx_survey *survey, double to_beat) {
    if (survey->tests_stability && to_beat == INFINITY && survey->infeasible_seen != survey->infeasible_count)
        rule_out_unstable_seeds(survey);
    if (survey->infeasible_seen < 0)
        list_candidates(survey);
    for (;;) {
        update_candidates(survey);
        int place = best_candidate(survey, to_beat);
        if (place < 0 && !(survey->best_deepened < to_beat))
            return (mx_start){-1, false};
        if (place < 0) {
            list_candidates(survey);
            continue;
        }
        int seed = survey->candidates[place];
        bool at_edge = is_edge_start(survey, seed, to_beat);
        if (!at_edge && !is_node_start(survey, seed, to_beat)) {
            survey->listed[seed] = false;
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
        for (int i = 0; i < survey->infeasible_count; i++) {
            int k = survey->infeasible[i];
            if (survey->violation[k] < lowest && !survey->visited[k] &&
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
    double reach = mx_split_separation(n, survey->liquids[split->host][survey->place[start]], split->y);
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
        for (int j = 0; j < MX_NLP_MAX_VARIABLES; j++)
            x[j] += share * (beyond->x[j] - x[j]);
    }
    survey->subproblem->cut_count = 0;
    if (!survey->tests_stability)
        return;
    neighbourhood around = neighbours_of(survey, seed);
    offer_cut(survey, seed, on_edge ? edge->toward : seed);
    for (const short *offset = around.first; offset < around.end; offset++)
        if (survey->objective[seed + *offset] < survey->objective[seed])
            offer_cut(survey, seed, seed + *offset);
}
