/* A scan's seeds, and what is known of their stability. That is learnt lazily: each phase that one liquid
 * would split into is tried against every seed, which rules most of the unstable ones out. */
#ifndef MX_NLP_SOLVERS_MULTISTART_SURVEY_H
#define MX_NLP_SOLVERS_MULTISTART_SURVEY_H

#include "nlp/solvers/subproblem.h"

enum { MX_MAX_SPLITS = 128 };

/* Where a feasible seed's neighbourhood is likely to be best. */
typedef struct {
    int toward;        /* a better but infeasible neighbour, or -1 */
    double share;      /* of the way there, at which the feasible region is thought to end */
    double objective;  /* at that point */
    double optimistic; /* if it ends somewhat further out */
} mx_edge;

typedef struct {
    const mx_problem_nlp *hooks;
    mx_subproblem *subproblem;
    const mx_lattice *lattice;
    int seed_count, split_count;
    bool stacked, tests_stability;
    mx_seed seeds[MX_MAX_SEEDS];
    mx_split splits[MX_MAX_SPLITS];
    double split_energies[MX_MAX_SPLITS];

    int candidate_count, candidates[MX_MAX_SEEDS]; /* the seeds still to be considered as feasible starts */

    int infeasible_count, infeasible[MX_MAX_SEEDS]; /* those whose violation is positive and finite */
    int infeasible_seen;  /* how many of those the candidates allow for; -1 until they are listed */
    double best_deepened; /* the best objective of a seed whose instability has grown since then */

    /* By seed. */
    double objective[MX_MAX_SEEDS], violation[MX_MAX_SEEDS]; /* the latter includes the instability */
    double instability[MX_MAX_SEEDS];
    double feasible_objective[MX_MAX_SEEDS]; /* INFINITY unless feasible and in region 0 */
    int worst_split[MX_MAX_SEEDS];           /* -1 if none */
    bool listed[MX_MAX_SEEDS];               /* as a candidate, now or until it could no longer win */
    bool visited[MX_MAX_SEEDS], edge_visited[MX_MAX_SEEDS], tested[MX_MAX_SEEDS];
    double hope[MX_MAX_SEEDS]; /* its objective less its variation; NaN until it is a candidate */
    mx_edge edges[MX_MAX_SEEDS];

    /* Once there is a split: of the seeds with a finite violation, each at its place. */
    int place_count, place[MX_MAX_SEEDS], seed_at[MX_MAX_SEEDS];
    bool has_potentials[MX_LIQUIDS];
    mx_vector liquids[MX_LIQUIDS][MX_MAX_SEEDS], potentials[MX_LIQUIDS][MX_MAX_SEEDS];
} mx_survey;

/* A survey's hooks and subproblem are set once. */
void mx_survey_scan(mx_survey *survey, const mx_sweep *sweep, const mx_lattice *lattice, double to_beat);

void mx_survey_add_split(mx_survey *survey, const mx_split *split);

/* Runs the full stability test on a seed. False if that taught the survey something. */
bool mx_survey_test(mx_survey *survey, int seed);

/* How far a known split lies below a seed's tangent plane. */
static inline double mx_survey_depth(const mx_survey *survey, int split, int seed) {
    int host = survey->splits[split].host;
    return mx_dot(survey->subproblem->liquid_mixtures[host]->count, survey->splits[split].y,
                  survey->potentials[host][survey->place[seed]]) -
           survey->split_energies[split];
}

#endif
